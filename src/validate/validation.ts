/** One run of `validate`: finds the files, hands them to the checker, and shows the tree to the rules. */
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { decode } from '../documents/decode.js';
import { guessFormat } from '../documents/formats.js';
import { ioError } from '../errors.js';
import { globMatcher } from '../files/glob-matcher.js';
import { globBase } from '../files/glob-patterns.js';
import type { Matcher } from '../files/glob.js';
import { displayPrefix, isInside, realPathOf, withSlashes } from '../files/paths.js';
import { scanTree } from '../scan/scan.js';
import { entryOf } from '../scan/entry-of.js';
import { ROOT, type Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { systemPath } from '../text/names.js';
import { pairFor } from '../text/shell.js';
import { Accounting } from './accounting.js';
import { Changes } from './changes.js';
import { Checker } from './checker/client.js';
import type { FileJob } from './checker/protocol.js';
import { ContentQueue } from './content-queue.js';
import { TYPES, formatChooser, unknownFormat } from './file-formats.js';
import { Globs, type GlobTarget } from './globs.js';
import type { ValidateSetting } from './options.js';
import { ProjectPaths } from './project-paths.js';
import type { ValidationError, ValidationResult } from './result.js';
import { RunningRules, walksFor } from './running-rules.js';
import { Assignments } from './schemas/assignments.js';
import { isCacheFile } from './schemas/cache.js';
import type { Suppressions } from './suppressions.js';

export class Validation {
  readonly #accounting: Accounting;
  readonly #globs = new Globs();
  readonly #paths = new ProjectPaths();
  readonly #formatOf: ReturnType<typeof formatChooser>;
  readonly #assignments: Assignments;
  readonly #checker: Checker;
  readonly #queue: ContentQueue;
  readonly #changes: Changes | undefined;
  readonly #isForcedOut: Matcher | undefined;
  readonly #seen = new Set<string>();
  readonly #named: Entry[] = [];
  /** The folders that were walked whole, each with the rules that saw it. */
  readonly #walked: { readonly folder: string; readonly rules: RunningRules }[] = [];

  constructor(
    private readonly setting: ValidateSetting,
    private readonly suppressions: Suppressions | undefined,
  ) {
    const { skipRules = [], exclude = [], forceExclude, changedSince, fetch = false } = setting;
    this.#accounting = new Accounting(skipRules, suppressions);
    for (const error of setting.earlierErrors ?? []) this.#accounting.addError(error);
    this.#formatOf = formatChooser(setting, this.#globs);
    this.#assignments = new Assignments(setting, this.#globs);
    this.#changes = changedSince === undefined ? undefined : new Changes(changedSince, setting);
    this.#isForcedOut = forceExclude ? globMatcher(exclude, globBase('.')) : undefined;
    const { catalog, typedUrls, localPaths } = this.#assignments;
    // They are inputs even if no file gets as far as needing them.
    for (const path of localPaths) setting.onRead?.(path);
    this.#checker = new Checker({ fetch, catalog }, { ...setting, typedUrls });
    this.#queue = new ContentQueue(this.#checker, this.#accounting, setting.onDebug);
  }

  async addPath(path: string): Promise<void> {
    if (path === '-') return this.#addStdin();
    const stats = statSync(path, { throwIfNoEntry: false });
    const near = withSlashes(relative('.', path));
    if (
      near !== '' &&
      this.#isForcedOut?.({ path: near, type: stats?.isDirectory() ? 'dir' : 'file' })
    )
      return;
    return stats?.isDirectory() ? this.#addFolder(path) : this.#addNamedFile(path, near);
  }

  /** For a path that `addPath` threw over. */
  addUnusable(path: string, error: ValidationError): void {
    this.#accounting.addFile(
      { path, assigned: undefined },
      { state: 'unchecked', reason: error.message, findings: [], error },
    );
  }

  async finish(): Promise<ValidationResult> {
    const { strict = false, changedSince, skipRules = [], signal } = this.setting;
    const accounting = this.#accounting;
    if (this.#named.length > 0) {
      const rules = await this.#startRules('.', false, '');
      for (const entry of this.#named)
        for (const sees of ['checked', 'ignored', 'all']) await rules.show(entry, sees);
      await rules.end();
    }
    await this.#queue.drain();
    const wasWalked = (absolute: string, rule: string): boolean =>
      !accounting.hasErrors &&
      this.#walked.some(({ folder, rules }) => rules.has(rule) && isInside(absolute, folder));
    const unused = await this.suppressions?.finish(
      (absolute, rule) => accounting.wasApplied(absolute, rule) ?? wasWalked(absolute, rule),
      signal,
    );
    return {
      ...accounting.totals,
      isStrict: strict,
      unusedSuppressions: unused ?? 0,
      changedSince,
      skippedRules: skipRules,
      // Few files have changed, so most globs are bound to match none of them.
      unmatchedGlobs: this.#changes ? [] : this.#globs.unmatched,
    };
  }

  close(): Promise<void> {
    return this.#checker.close();
  }

  async #addStdin(): Promise<void> {
    const content = (await this.setting.readStdin?.()) ?? Buffer.alloc(0);
    const target = { root: '.', path: '-', fromCwd: '-' };
    const format =
      this.setting.type ??
      this.#formatOf(target, '-') ??
      guessFormat(decode(content.subarray(0, 65_536)).text);
    if (!format) throw unknownFormat('stdin');
    await this.#add(target, {
      path: '-',
      format,
      content,
      size: content.length,
      isNamed: true,
      pathInProject: undefined,
    });
  }

  async #addNamedFile(path: string, near: string): Promise<void> {
    const { type, ignoreUnknown } = this.setting;
    const stats = statSync(path);
    const absolute = resolve(path);
    if (stats.isFile() && this.#isOurs(absolute) && this.setting.forceExclude) return;
    const real = realPathOf(path);
    const isSame = async (file: string): Promise<boolean> =>
      (await this.#changes?.below(dirname(file)))?.(basename(file), near) === false;
    if (
      stats.isFile() &&
      (await isSame(path)) &&
      (!isInside(real, realPathOf('.')) || (await isSame(real)))
    )
      return;
    const target = { root: '.', path: near, fromCwd: near };
    const known = type ?? this.#formatOf(target, absolute);
    if (!stats.isFile() && (known ?? !ignoreUnknown)) {
      const content = await readFile(path);
      const format = known ?? guessFormat(decode(content.subarray(0, 65_536)).text);
      if (!format) throw unknownFormat(quote(path));
      const pathInProject = this.#paths.inProject(absolute, dirname(absolute));
      return this.#add(target, {
        path,
        format,
        content,
        size: content.length,
        isNamed: true,
        pathInProject,
      });
    }
    if (!known && (!ignoreUnknown || this.#assignments.singlesOut(target)))
      throw unknownFormat(quote(path));
    if (stats.isFile()) this.#named.push(entryOf(near, stats, real));
    if (!known) return;
    const pathInProject = this.#paths.inProject(
      absolute,
      isInside(absolute, '.') ? resolve() : dirname(absolute),
    );
    await this.#add(target, {
      path,
      format: known,
      content: absolute,
      size: stats.size,
      isNamed: true,
      pathInProject,
    });
  }

  async #addFolder(folder: string): Promise<void> {
    const { exclude = [], env, signal, omit, type, onProgress } = this.setting;
    const prefix = displayPrefix(folder);
    const fromCwd = displayPrefix(relative('.', folder) || '.');
    const base = resolve(folder).replace(/[\\/]$/, '') + sep;
    const hasChanged = await this.#changes?.below(folder);
    const rules = await this.#startRules(folder, true, prefix);
    if (type && type !== 'jsonc' && type !== 'json5')
      this.setting.onWarning?.(`--type ${type} does not apply inside a folder; --type-for does`);
    for (const [sees, filters] of Object.entries(walksFor(exclude))) {
      if (sees !== 'checked' && !rules.wants(sees)) continue;
      for await (const batch of scanTree(folder, { ...filters, env, signal, omit }).entries) {
        onProgress?.(prefix + (batch[0]?.path ?? ''));
        for (const entry of batch) {
          const path = prefix + entry.path;
          const absolute = base + entry.path.replaceAll('/', sep);
          if (entry.error !== undefined)
            this.#accounting.addError(ioError(`read ${quote(path)}`, { code: entry.error }));
          if (entry.path === ROOT || this.#isOurs(absolute)) continue;
          await rules.show(entry, sees);
          if (
            sees !== 'checked' ||
            entry.type === 'dir' ||
            hasChanged?.(entry.path, path) === false
          )
            continue;
          const target = { root: folder, path: entry.path, fromCwd: fromCwd + entry.path };
          if (entry.type === 'file' || entry.type === 'unknown')
            await this.#addWalkedFile(target, path, absolute, entry.size);
        }
      }
    }
    await rules.end();
    if (!hasChanged) this.#walked.push({ folder: resolve(folder), rules });
  }

  async #addWalkedFile(
    target: GlobTarget,
    path: string,
    absolute: string,
    size: number,
  ): Promise<void> {
    const { type } = this.setting;
    const byName = this.#formatOf(target, absolute);
    // In a folder, --type can only say which dialect the .json files are in.
    const format = byName === 'json' && (type === 'jsonc' || type === 'json5') ? type : byName;
    if (format) {
      const pathInProject = this.#paths.inProject(absolute, resolve(target.root));
      await this.#add(target, {
        path,
        format,
        content: absolute,
        size,
        isNamed: false,
        pathInProject,
      });
    } else if (this.#assignments.singlesOut(target)) {
      const { code, message, hint } = unknownFormat(
        `${quote(path)}, which has a schema`,
        `add --type-for ${pairFor(path, 'TYPE')}, with ${TYPES}`,
      );
      this.addUnusable(path, { code, message, hint, exitCode: 1 });
    }
  }

  async #add(target: GlobTarget, file: Omit<FileJob, 'kind' | 'assigned'>): Promise<void> {
    const { content } = file;
    if (typeof content === 'string') {
      if (this.#seen.has(content)) return;
      this.#seen.add(content);
      this.setting.onRead?.(systemPath(content));
    }
    await this.#queue.add({ ...file, kind: 'file', assigned: this.#assignments.of(target) });
  }

  /** What we write for a project is not held to that project's rules. */
  #isOurs(absolute: string): boolean {
    const { schemaCache } = this.setting;
    if (!absolute.endsWith('.json')) return false;
    return (
      (schemaCache !== undefined && isCacheFile(absolute, schemaCache)) ||
      absolute === this.suppressions?.absolute
    );
  }

  #startRules(root: string, isWholeTree: boolean, prefix: string): Promise<RunningRules> {
    const { rules, skipRules = [], signal } = this.setting;
    return RunningRules.start(
      rules.filter(({ id }) => !skipRules.includes(id)),
      {
        root,
        isWholeTree,
        matcher: (glob, options) => this.#globs.matcher(root, glob, options),
        testRegExp: (pattern, texts) => this.#checker.testRegExp(pattern, texts),
      },
      {
        signal,
        onFinding: (finding) => {
          const isOfWholeTree = finding.path === ROOT;
          const path = isOfWholeTree ? prefix.slice(0, -1) || ROOT : prefix + finding.path;
          if (isOfWholeTree || this.#changes?.isTouched(path) !== false)
            this.#accounting.addTreeFinding({ ...finding, path });
        },
        onError: (error) => {
          this.#accounting.addError(error);
        },
      },
    );
  }
}
