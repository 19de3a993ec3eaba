/**
 * Changes one key of a config file and leaves the rest of its text alone. Each format proposes
 * small edits, and the first is taken whose result parses to exactly the intended settings.
 */
import { isDeepStrictEqual } from 'node:util';
import { parseDocument, type DocumentFormat } from 'stocktake/sdk';
import { isTable } from '../layers.js';
import type { Editor } from './editor.js';

function withValue(table: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) {
    return value;
  }

  const own = isTable(table) ? table : {};
  return { ...own, [key]: withValue(own[key], rest, value) };
}

/** An empty table means the same as none. */
function pruned(value: unknown): unknown {
  if (!isTable(value)) {
    return value ?? undefined;
  }

  const entries = Object.entries(value)
    .map(([key, inner]) => [key, pruned(inner)] as const)
    .filter(([, inner]) => inner !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

async function editorFor(format: DocumentFormat): Promise<Editor> {
  if (format === 'toml') {
    return (await import('./toml.js')).editToml;
  }
  return format === 'yaml'
    ? (await import('./yaml.js')).editYaml
    : (await import('./json.js')).editJson;
}

/** Undefined if the file is laid out in a way that no edit fits. */
export async function edited(
  text: string,
  format: DocumentFormat,
  path: readonly string[],
  value: unknown,
): Promise<string | undefined> {
  const file = await parseDocument(text.replaceAll('\r\n', '\n'), format);
  const intended = pruned(withValue(file.value, path, value));
  for (const candidate of (await editorFor(format))(file, path, value)) {
    const result = await parseDocument(candidate, format);
    if (result.problem || !isDeepStrictEqual(pruned(result.value), intended)) {
      continue;
    }
    return text.includes('\r\n') ? candidate.replaceAll('\n', '\r\n') : candidate;
  }

  return undefined;
}

/** `text` in the encoding that `original` was saved in. */
export function encodedLike(original: Buffer, text: string): Buffer {
  const mark = original.toString('hex', 0, 3);
  if (mark.startsWith('fffe')) {
    return Buffer.from(`\ufeff${text}`, 'utf16le');
  }
  if (mark.startsWith('feff')) {
    return Buffer.from(`\ufeff${text}`, 'utf16le').swap16();
  }
  return Buffer.from(mark === 'efbbbf' ? `\ufeff${text}` : text);
}
