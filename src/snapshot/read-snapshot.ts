/** Reads a snapshot as a stream, and checks every line on the way. */
import { isUtf8 } from 'node:buffer';
import { isRecord } from '../json.js';
import { nameFromBytes } from '../text/names.js';
import { CompressionCutOff, type Bytes } from './byte-stream.js';
import {
  ENTRY_TYPES,
  SKIP_REASONS,
  asPartial,
  clampedTime,
  plainFilters,
  type Ending,
  type Entry,
  type HardLink,
  type Inventory,
  type Origin,
} from './entry.js';
import { exactPath, isCount, type Fields } from './fields.js';
import { OrderCheck } from './order-check.js';
import { LIMITS, cutOff, damaged, newer, pastLimit } from './source-errors.js';
import { VERSION } from './write-snapshot.js';

const NEWLINE = 0x0a;

/** Throws, naming the field that is missing or wrong. */
type Reject = (key: string) => never;

function optionalText(value: unknown, key: string, reject: Reject): string | undefined {
  return value === undefined || typeof value === 'string' ? value : reject(key);
}

function parseLink({ inode, links, repeat }: Fields, reject: Reject): HardLink {
  if (typeof inode !== 'string' || !isCount(links)) {
    return reject('inode');
  }
  return { inode, names: links, repeat: repeat === true };
}

function parseLines(fields: Fields, reject: Reject): Entry['lines'] {
  const { language, code, comment, blank } = fields;
  if (typeof language !== 'string' || !isCount(code) || !isCount(comment) || !isCount(blank)) {
    return reject('language');
  }

  const lines = { language, code, comment, blank };
  return fields.generated === true ? { ...lines, generated: true } : lines;
}

/** Keys that it does not know are passed over. */
function parseEntry(fields: Fields, reject: Reject): Entry {
  const { path, size, disk = size, mtime = 0 } = fields;
  const type = ENTRY_TYPES[ENTRY_TYPES.indexOf(fields.type as Entry['type'])];
  if (typeof path !== 'string') {
    return reject('path');
  }
  if (!type) {
    return reject('type');
  }
  if (!isCount(size)) {
    return reject('size');
  }
  if (!isCount(disk)) {
    return reject('disk');
  }
  if (typeof mtime !== 'number') {
    return reject('mtime');
  }

  const owner = optionalText(fields.owner, 'owner', reject);
  const error = optionalText(fields.error, 'error', reject);
  const digest = optionalText(fields.sha256, 'sha256', reject);
  const entry = {
    path: exactPath(fields) ?? path,
    type,
    size,
    disk,
    mtime: clampedTime(mtime),
    owner,
    link: fields.inode === undefined ? undefined : parseLink(fields, reject),
    error,
    mount: fields.mount === true || undefined,
    lines: fields.language === undefined ? undefined : parseLines(fields, reject),
    digest,
  };
  return withRareFields(entry, fields);
}

function withRareFields(entry: Entry, fields: Fields): Entry {
  const { skipped, implied, partial } = fields;
  if ((skipped ?? implied ?? partial) === undefined) {
    return entry;
  }
  return {
    ...entry,
    skipped: SKIP_REASONS.find((reason) => reason === skipped),
    implied: implied === true || undefined,
    partial: partial === true || undefined,
  };
}

class LineReader {
  line = 0;
  ending: Ending | undefined;
  #count = 0;
  readonly #order: OrderCheck;
  readonly #reject: Reject = (key) => this.#fail(`"${key}" is missing or wrong`);

  constructor(
    private readonly source: string,
    isTyped: boolean,
  ) {
    this.#order = new OrderCheck(isTyped);
  }

  /** `bytes` holds whole lines, without the last line break. */
  read(bytes: Buffer): Entry[] {
    const entries: Entry[] = [];
    const isSound = isUtf8(bytes);
    for (const text of (isSound ? bytes.toString() : nameFromBytes(bytes)).split('\n')) {
      this.line++;
      if (!isSound && !text.isWellFormed()) {
        this.#fail('the line is not UTF-8');
      }
      if (text.length > LIMITS.lineBytes) {
        throw pastLimit(this.source, this.line, 'lineBytes');
      }
      if (this.line === 1 || (this.ending && text.trim() === '')) {
        continue;
      }
      if (this.ending) {
        this.#fail('there is more after the closing line');
      }

      const fields = this.#parse(text);
      if (fields.end === true) {
        this.#close(fields);
      } else {
        entries.push(this.#check(parseEntry(fields, this.#reject)));
      }
    }

    return entries;
  }

  #parse(text: string): Fields {
    let fields: unknown;
    try {
      fields = JSON.parse(text);
    } catch {
      // Refused below.
    }

    return isRecord(fields) ? fields : this.#fail('the line is not a JSON object');
  }

  #check(entry: Entry): Entry {
    const problem = this.#order.check(entry);
    if (problem !== undefined) {
      this.#fail(problem);
    }
    if (this.#order.depth > LIMITS.depth) {
      throw pastLimit(this.source, this.line, 'depth');
    }

    this.#count++;
    return entry;
  }

  #close({ entries, truncated }: Fields): void {
    if (entries !== this.#count || entries === 0) {
      this.#fail(
        `it holds ${String(this.#count)} entries, but its closing line says ${JSON.stringify(entries)}`,
      );
    }

    this.ending = { truncated: truncated === true };
  }

  #fail(reason: string): never {
    throw damaged(this.source, this.line, reason);
  }
}

function originOf(header: Fields, source: string): Origin {
  const text = (value: unknown): string | undefined =>
    typeof value === 'string' ? value : undefined;
  const texts = (value: unknown): string[] =>
    [value].flat().filter((item) => typeof item === 'string');
  const count = (value: unknown): number | undefined => (isCount(value) ? value : undefined);
  return {
    root: text(header.root) ?? source,
    absolute: text(header.absolute),
    host: text(header.host),
    created: text(header.created),
    filters: plainFilters({
      exclude: texts(header.exclude),
      include: texts(header.include),
      gitignore: header.gitignore === true,
      oneFileSystem: header.one_file_system === true,
      excludeCaches: header.exclude_caches === true,
      followLinks: header.follow_links === true,
    }),
    paths: header.paths === undefined ? undefined : texts(header.paths),
    pathCount: count(header.path_count),
    countingRules: count(header.counting_rules),
  };
}

/** `bytes` starts with the line that `header` was read from. */
export function readSnapshot(header: Fields, bytes: Bytes, source: string): Inventory {
  if (!isCount(header.version) || header.version === 0) {
    throw damaged(source, 1, '"version" is missing or wrong');
  }
  if (header.version > VERSION) {
    throw newer(source, header.version);
  }

  const origin = originOf(header, source);
  const reader = new LineReader(source, origin.paths !== undefined);
  const { exclude = [], gitignore } = origin.filters ?? {};
  // Under the first rules, a scan did not record which folders its filters had left something out of.
  const mayAllBePartial =
    header.has_digests === true &&
    !origin.countingRules &&
    (gitignore === true || exclude.length > 0);
  const read = (lines: Buffer): Entry[] =>
    mayAllBePartial ? reader.read(lines).map(asPartial) : reader.read(lines);

  async function* entries(): AsyncGenerator<readonly Entry[]> {
    let rest: Buffer = Buffer.alloc(0);
    let total = 0;
    try {
      for await (const chunk of bytes) {
        if ((total += chunk.length) > LIMITS.snapshotBytes) {
          throw pastLimit(source, reader.line, 'snapshotBytes');
        }

        const data = Buffer.concat([rest, chunk]);
        const end = data.lastIndexOf(NEWLINE);
        rest = data.subarray(end + 1);
        if (end !== -1) {
          yield read(data.subarray(0, end));
        }
        if (rest.length > LIMITS.lineBytes) {
          throw pastLimit(source, reader.line + 1, 'lineBytes');
        }
      }
    } catch (error) {
      throw error instanceof CompressionCutOff ? cutOff(source, reader.line + 1) : error;
    }

    // Of the lines that may lack their line break, only the closing one is any use.
    if (reader.ending ?? /^\{.*"end".*\}\s*$/.test(rest.toString())) {
      reader.read(rest);
    }
    if (!reader.ending) {
      throw cutOff(source, reader.line + 1);
    }
  }

  return {
    origin,
    holds: {
      times: true,
      lines: header.has_lines === true,
      digests: header.has_digests === true,
      owners: header.has_owners === true,
    },
    entries: entries(),
    ending: () => reader.ending ?? { truncated: false },
  };
}
