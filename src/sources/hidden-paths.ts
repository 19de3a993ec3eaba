import type { Context } from '../sdk/context.js';
import type { OutputFile } from '../sdk/parameters/file-types.js';

function isOutputFile(value: unknown): value is OutputFile {
  return typeof value === 'object' && value !== null && 'path' in value && 'open' in value;
}

/** The real paths of the files that `--output` is writing, which no walk may see. */
export async function hiddenPaths({ values }: Context): Promise<readonly string[]> {
  return isOutputFile(values.output) ? (await values.output.open()).paths : [];
}
