/** Any number of folders and files as one stream, in which each keeps the name that it was given. */
import { lstatSync } from 'node:fs';
import { relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { globMatcher } from '../files/glob-matcher.js';
import { globBase } from '../files/glob-patterns.js';
import type { Matcher } from '../files/glob.js';
import { isInside, withSlashes } from '../files/paths.js';
import { ROOT, emptyFolder, type Entry } from '../snapshot/entry.js';
import { comparePaths, foldersAbove, systemPath } from '../text/names.js';
import { withError } from './entry-errors.js';
import { addStamp, createEntry, unknownAt } from './create-entry.js';
import {
  beginWalk,
  walkFolder,
  loadLanguages,
  withIgnoreRules,
  type ScanRun,
} from './folder-walk.js';
import { isLarge, withLines, withLinesOfLarge, type LineOptions } from './lines/with-lines.js';
import { realPathAt, type Operand } from './operands.js';
import { markPlaceholder } from './placeholders.js';
import type { FolderWalk } from './walk.js';

const BATCH_LENGTH = 256;

const implied = (path: string): Entry => ({ ...emptyFolder(path), implied: true });
const isTop = ({ name }: Operand): boolean => name === ROOT || name === '/';

class SeveralPaths {
  /** Those that are still to come, the next one last. */
  readonly #waiting: Operand[];
  /** Those on another file system than a folder that holds them. */
  readonly #mounted: readonly Operand[];
  readonly #isWanted: Matcher;
  #batch: Entry[] = [];
  #latest = '';
  #lines: LineOptions | undefined;

  constructor(
    private readonly operands: readonly Operand[],
    private readonly run: ScanRun,
  ) {
    this.#waiting = operands.filter((operand) => !isTop(operand)).reverse();
    const devices = new Set(operands.map(({ device }) => device));
    this.#mounted = devices.size > 1 ? operands : [];
    const { exclude = [], include = [] } = run.scanOptions;
    const excludes = exclude.length > 0 ? globMatcher(exclude, globBase('.')) : undefined;
    const includes = include.length > 0 ? globMatcher(include, globBase('.')) : undefined;
    this.#isWanted = (entry) => excludes?.(entry) !== true && includes?.(entry) !== false;
  }

  async *entries(): AsyncGenerator<Entry[]> {
    const languages = await loadLanguages(this.run.scanOptions);
    this.#lines = languages && { languages, root: realPathAt('.'), cache: this.run.cache };
    const top = this.operands.find(isTop);
    if (top) {
      yield* this.#folder(top);
    } else {
      this.#batch.push(implied(ROOT));
    }

    yield* this.#upTo(undefined);
    yield this.#batch;
  }

  /** Gives out the operands that come before `path`, or else all. */
  async *#upTo(path: string | undefined): AsyncGenerator<Entry[]> {
    for (let next; (next = this.#nextBefore(path));) {
      this.#waiting.pop();
      if (next.isFolder) {
        yield* this.#folder(next);
      } else {
        await this.#file(next);
      }
      if (this.#batch.length < BATCH_LENGTH) {
        continue;
      }

      yield this.#batch.splice(0);
      await nextTurn();
      this.run.scanOptions.signal?.throwIfAborted();
    }
  }

  #nextBefore(path: string | undefined): Operand | undefined {
    const next = this.#waiting.at(-1);
    return next && (path === undefined || comparePaths(next.name, path) < 0) ? next : undefined;
  }

  /** With the folders that lead to it, where the stream is not inside them already. */
  #addNamed(entry: Entry): void {
    const missing = foldersAbove(entry.path).filter(
      (folder) => !`${this.#latest}/`.startsWith(`${folder}/`),
    );
    this.#batch.push(...missing.reverse().map(implied), entry);
    this.#latest = entry.path;
  }

  async #file({ name, real, error }: Operand): Promise<void> {
    const { scanOptions, mounts } = this.run;
    if (scanOptions.omit?.includes(real) || !this.#isWanted({ path: name, type: 'file' })) {
      return;
    }

    let entry = unknownAt(name);
    try {
      if (error !== undefined) {
        throw error as Error;
      }

      const stats = lstatSync(systemPath(real));
      entry = createEntry(name, stats, real, mounts.watched);
      if (scanOptions.duplicates) {
        addStamp(entry, stats);
      }
      if (scanOptions.duplicates || this.#lines) {
        entry = markPlaceholder(entry, real);
      }
      if (this.#lines && isLarge(entry)) {
        entry = await withLinesOfLarge(this.#lines, entry, scanOptions.signal);
      } else if (this.#lines) {
        entry = withLines(this.#lines, entry, real, stats);
      }
    } catch (cause) {
      scanOptions.signal?.throwIfAborted();
      entry = withError(entry, cause);
    }

    this.#addNamed(entry);
  }

  #begin({ name, real }: Operand): Promise<FolderWalk> {
    const { options, start } = beginWalk(name, real, this.run);
    const inner = this.#mounted.filter(
      (other) => other.error === undefined && other.real !== real && isInside(other.real, real),
    );
    const omit = new Set([
      ...options.omit,
      ...inner.map((other) => withSlashes(relative(real, other.real))),
    ]);
    return withIgnoreRules({ options: { ...options, omit }, start }, this.run.scanOptions);
  }

  async *#folder(operand: Operand): AsyncGenerator<Entry[]> {
    const { name, real } = operand;
    const own = isTop(operand) ? ROOT : name;
    const prefix = name === ROOT ? '' : name.replace(/\/?$/, '/');
    let walk: FolderWalk;
    try {
      walk = await this.#begin(operand);
    } catch (error) {
      this.run.scanOptions.signal?.throwIfAborted();
      const stats = lstatSync(systemPath(real), { throwIfNoEntry: false });
      this.#addNamed(withError(stats ? createEntry(own, stats, real) : emptyFolder(own), error));
      return;
    }

    for await (const batch of walkFolder(walk, this.run)) {
      for (const entry of batch) {
        const isRoot = entry.path === ROOT;
        // In place: a copy has another shape, for which V8 would compile every later loop again.
        const { path } = Object.assign(entry, { path: isRoot ? own : prefix + entry.path });
        if (!isRoot && this.#nextBefore(path)) {
          yield* this.#upTo(path);
        }
        if (isRoot) {
          this.#addNamed(entry);
        } else {
          this.#batch.push(entry);
        }

        this.#latest = path;
      }

      yield this.#batch.splice(0);
    }
  }
}

export function walkSeveral(operands: readonly Operand[], run: ScanRun): AsyncGenerator<Entry[]> {
  return new SeveralPaths(operands, run).entries();
}
