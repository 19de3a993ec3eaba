/** A schema or a catalog, parsed. */
import { formatOf } from '../../documents/formats.js';
import { parseDocument, type ParsedFile } from '../../documents/read.js';

export interface Loaded extends ParsedFile {
  /** Where it came from in the end, which is what its relative references are resolved against. */
  readonly url: string;
  /** Caches a fresh download. To be called once it has proved usable. */
  readonly keep?: (() => Promise<void>) | undefined;
}

/** A schema may be written in any format that we read. JSON ones often have comments. */
export async function parseLoaded(bytes: Buffer, url: string): Promise<Loaded> {
  const format = formatOf(new URL(url).pathname) ?? 'json';
  const file = await parseDocument(bytes, format);
  const lenient =
    file.value === undefined && format !== 'jsonc' ? await parseDocument(bytes, 'jsonc') : file;
  return { ...(lenient.value === undefined ? file : lenient), url };
}
