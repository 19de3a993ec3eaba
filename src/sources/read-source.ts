/** Reads a stored source, which it recognises by its content. */
import { isRecord } from '../json.js';
import { CompressionCutOff, peek, plainBytes, type Bytes } from '../snapshot/byte-stream.js';
import type { Source } from '../snapshot/source.js';
import { readSnapshot } from '../snapshot/read-snapshot.js';
import { LIMITS, cutOff, damaged, foreign, pastLimit } from '../snapshot/source-errors.js';
import { parseSummary } from '../snapshot/read-summary.js';
import type { Summary } from '../snapshot/summary.js';
import { FORMAT } from '../snapshot/write-snapshot.js';

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function readSummary(bytes: Bytes, name: string): Promise<Summary> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of bytes) {
    if ((total += chunk.length) > LIMITS.summaryBytes) {
      throw pastLimit(name, undefined, 'summaryBytes');
    }

    chunks.push(chunk);
  }

  const text = Buffer.concat(chunks).toString();
  const json = parsed(text);
  if (isRecord(json) && 'by_ext' in json) {
    return parseSummary(json, name);
  }
  if (isRecord(json) && isRecord(json.error)) {
    throw foreign(name, 'it holds the error of a scan that failed');
  }
  if (json !== undefined) {
    throw foreign(name, 'it is JSON of another kind');
  }
  if (text.startsWith(`{"format":"${FORMAT}"`)) {
    throw text.includes('\n') ? damaged(name, 1, 'the header is not JSON') : cutOff(name, 1);
  }
  if (/^\{"path":.*"type":/.test(text)) {
    throw damaged(name, 1, 'the header is missing');
  }
  if (!/"(by_ext|total_files)"/.test(text)) {
    throw foreign(name, 'it is not JSON');
  }

  const { lineOfJsonError } = await import('../documents/json.js');
  throw damaged(name, lineOfJsonError(text), 'it is not valid JSON');
}

export async function readSource(raw: Bytes, name: string): Promise<Source> {
  try {
    const hasLine = (start: Buffer): boolean =>
      start.length > LIMITS.lineBytes || /\S.*\n/.test(start.toString('latin1', 0, 65_536));
    const [start, bytes] = await peek(await plainBytes(raw, name), hasLine);
    const text = start.toString();
    if (/^\s*\[\s*\d+\s*,\s*\d+\s*,\s*\{/.test(text) || /^\s*\[[\s\d,]*$/.test(text)) {
      return await (await import('../snapshot/read-ncdu.js')).readNcdu(bytes, name);
    }
    if (text.trim() === '') {
      throw foreign(name, 'it is empty');
    }
    if (!text.trimStart().startsWith('{')) {
      throw foreign(name, 'it is a file of another kind');
    }

    const header = parsed(text.split('\n', 1)[0] ?? '');
    const isSnapshot = isRecord(header) && header.format === FORMAT;
    return isSnapshot ? readSnapshot(header, bytes, name) : await readSummary(bytes, name);
  } catch (error) {
    throw error instanceof CompressionCutOff ? cutOff(name, 1) : error;
  }
}
