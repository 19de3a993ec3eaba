// What a run of either version gave, as data, and where two such results differ.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';

/** These tell the time or the state of the disk, or are sentences for people. */
const FREE_KEYS = new Set(['created', 'timestamp', 'hint', 'free_bytes', 'full_at']);

/** JSON or JSON Lines as values, and any other text as its lines. */
export function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    const lines = text.trimEnd().split('\n');
    return lines.length > 1 ? lines.map(parsed) : text.replace(/since [\d: -]+UTC/, 'since');
  }
}

/** As records, so that an added column is an added key. */
function parsedCsv(text) {
  return parse(text, { columns: true, bom: true });
}

export function storedFile(path) {
  const bytes = readFileSync(path);
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const text = (isGzip ? gunzipSync(bytes) : bytes).toString();
  return { isGzip, content: path.endsWith('.csv') ? parsedCsv(text) : parsed(text) };
}

function isJustNow(time) {
  return Math.abs(Date.now() - Date.parse(time)) < 600_000;
}

/** The two values, without what is free to differ. */
function comparable(then, now, place) {
  // What follows a semicolon in a message is advice, like a hint.
  if (/\/message(\/text)?$/.test(place) && typeof then === 'string' && typeof now === 'string') {
    return [then, now].map((message) => message.split(';')[0]);
  }
  // Another shipped plugin is an addition, like another key.
  if (place === '/stdout/plugins') {
    return [then, now?.filter(({ name }) => then.some((plugin) => plugin.name === name))];
  }
  return [then, now];
}

/** Where `current` does not hold all that `released` held. */
export function differences(released, current, place = '') {
  const [then, now] = comparable(released, current, place);
  // A folder in a trend is dated by its scan.
  if (place.endsWith('/time') && [then, now].every(isJustNow)) {
    return [];
  }
  const isSameKind =
    typeof now === 'object' && now !== null && Array.isArray(then) === Array.isArray(now);
  if (typeof then !== 'object' || then === null || !isSameKind) {
    return then === now ? [] : [`${place}: ${JSON.stringify(then)} is now ${JSON.stringify(now)}`];
  }
  if (Array.isArray(then) && then.length !== now.length) {
    return [`${place}: ${then.length} items are now ${now.length}`];
  }
  return Object.keys(then).flatMap((key) =>
    FREE_KEYS.has(key) && key in now ? [] : differences(then[key], now[key], `${place}/${key}`),
  );
}
