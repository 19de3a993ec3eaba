/** One run of `validate`: finds the files, hands them to the checker, and shows the tree to the rules. */
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { ioError } from '../errors.js';
import { globMatcher } from '../files/glob-matcher.js';
import { globBase } from '../files/glob-patterns.js';
import type { Matcher } from '../files/glob.js';
import { displayPrefix, isInside, realPathOf, withSlashes } from '../files/paths.js';
import type { GitFailed } from '../git/run-git.js';
import type { ScanOptions } from '../scan/options.js';
import { scanTree } from '../scan/scan.js';
import { createEntry } from '../scan/create-entry.js';
import { ROOT, type Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { Accounting } from './accounting.js';
import { Changes } from './changes.js';
import { ContentChecks } from './content-checks.js';
import { Globs } from './globs.js';
import { findUncheckedIgnored } from './ignored-files.js';
import type { RunOptions } from './options.js';
import type { ValidationError, ValidationResult } from './result.js';
import { RunningRules, walksFor } from './running-rules.js';
import { isCacheFile } from './schemas/cache.js';
import type { Suppressions } from './suppressions.js';

export class Validation {
  readonly #accounting: Accounting;
  readonly #globs = new Globs();
  readonly #contents: ContentChecks;
  readonly #changes: Changes | undefined;
  readonly #isForceExcluded: Matcher | undefined;
  readonly #namedEntries: Entry[] = [];
  /** The folders that were walked whole, each with the rules that saw it. */
  readonly #walked: { readonly folder: string; readonly rules: RunningRules }[] = [];

  constructor(
    private readonly options: RunOptions,
    private readonly suppressions: Suppressions | undefined,
  ) {
    const { skipRules = [], exclude = [], forceExclude, changedSince } = options;
    this.#accounting = new Accounting(skipRules, suppressions);
    for (const error of options.earlierErrors ?? []) {
      this.#accounting.addError(error);
    }

    this.#changes = changedSince === undefined ? undefined : new Changes(changedSince, options);
    this.#isForceExcluded = forceExclude ? globMatcher(exclude, globBase('.')) : undefined;
    this.#contents = new ContentChecks(options, this.#accounting, this.#globs, this.#changes);
  }

  async addPath(path: string): Promise<void> {
    if (path === '-') {
      return this.#addStdin();
    }

    const stats = statSync(path, { throwIfNoEntry: false });
    const fromCwd = withSlashes(relative('.', path));
    if (
      fromCwd !== '' &&
      this.#isForceExcluded?.({ path: fromCwd, type: stats?.isDirectory() ? 'dir' : 'file' })
    ) {
      return;
    }
    return stats?.isDirectory() ? this.#addFolder(path) : this.#addNamedFile(path, fromCwd);
  }

  /** For a path on which `addPath` threw. */
  addUnusable(path: string, error: ValidationError): void {
    this.#accounting.addUnusable(path, error);
  }

  async finish(): Promise<ValidationResult> {
    const { strict = false, changedSince, skipRules = [], signal } = this.options;
    const accounting = this.#accounting;
    await this.#showNamedFilesToRules();
    await this.#contents.drain();

    // A suppression is known to be unused only if its rule has looked at its path in this run.
    const wasWalked = (absolute: string, rule: string): boolean =>
      !accounting.hasErrors &&
      this.#walked.some(({ folder, rules }) => rules.has(rule) && isInside(absolute, folder));
    const counts = await this.suppressions?.finish(
      (absolute, rule) => accounting.wasApplied(absolute, rule) ?? wasWalked(absolute, rule),
      signal,
    );
    return {
      ...accounting.totals,
      isStrict: strict,
      unusedSuppressions: counts?.unused ?? 0,
      unboundedSuppressions: counts?.unbounded ?? 0,
      changedSince,
      skippedRules: skipRules,
      // Few files have changed, so most globs are bound to match none of them.
      unmatchedGlobs: this.#changes ? [] : this.#globs.unmatched,
    };
  }

  close(): Promise<void> {
    return this.#contents.checker.close();
  }

  /** Files that were named outright are shown to the rules together, as one partial tree. */
  async #showNamedFilesToRules(): Promise<void> {
    if (this.#namedEntries.length === 0) {
      return;
    }

    const rules = await this.#startRules({ root: '.', isWholeTree: false, prefix: '' });
    for (const entry of this.#namedEntries) {
      for (const sees of ['checked', 'ignored', 'all']) {
        await rules.show(entry, sees);
      }
    }

    await rules.end();
  }

  async #addStdin(): Promise<void> {
    const content = (await this.options.readStdin?.()) ?? Buffer.alloc(0);
    const target = { root: '.', path: '-', fromCwd: '-' };
    await this.#contents.addPiped({ target, path: '-', absolute: '-' }, content);
  }

  async #addNamedFile(path: string, fromCwd: string): Promise<void> {
    const { ignoreUnknown, forceExclude } = this.options;
    const stats = statSync(path);
    const file = {
      target: { root: '.', path: fromCwd, fromCwd },
      path,
      absolute: resolve(path),
    };
    if (!stats.isFile()) {
      // Reading a pipe may wait for ever, so one that would be passed over is not read.
      const isPassedOver = ignoreUnknown && this.#contents.formatOfNamed(file) === undefined;
      await (isPassedOver
        ? this.#contents.addNamed({ ...file, size: 0, isUnchanged: false })
        : this.#contents.addPiped(file, await readFile(path)));
      return;
    }
    if (forceExclude && this.#isOwnFile(file.absolute)) {
      return;
    }

    const real = realPathOf(path);
    // A link has changed too if the file that it leads to in this project has.
    const isUnchanged =
      (await this.#isUnchanged(path, fromCwd)) &&
      (!isInside(real, realPathOf('.')) || (await this.#isUnchanged(real, fromCwd)));
    await this.#contents.addNamed({ ...file, size: stats.size, isUnchanged });
    if (!isUnchanged) {
      this.#namedEntries.push(createEntry(fromCwd, stats, real));
    }
  }

  /** Always false without `--changed-since`. `shown` is the file's path in findings. */
  async #isUnchanged(file: string, shown: string): Promise<boolean> {
    if (!this.#changes) {
      return false;
    }

    const hasChanged = await this.#changes.below(dirname(file));
    return !hasChanged({ path: basename(file), type: 'file' }, shown);
  }

  async #addFolder(folder: string): Promise<void> {
    const { exclude = [], env, signal, omit, type } = this.options;
    const prefix = displayPrefix(folder);
    const fromCwd = displayPrefix(relative('.', folder) || '.');
    const hasChanged = await this.#changes?.below(folder);
    const rules = await this.#startRules({ root: folder, isWholeTree: true, prefix });
    if (type && type !== 'jsonc' && type !== 'json5') {
      this.options.onWarning?.(`--type ${type} does not apply inside a folder; --type-for does`);
    }

    // The first walk finds the files to check. The wider ones are made only for a rule that asks.
    for (const [sees, filters] of Object.entries(walksFor(exclude))) {
      if (sees !== 'checked' && !rules.wants(sees)) {
        continue;
      }

      await this.#walk(folder, { ...filters, env, signal, omit }, async (entry, absolute) => {
        await rules.show(entry, sees);
        if (sees !== 'checked' || entry.type === 'dir') {
          return;
        }

        const path = prefix + entry.path;
        const isUnchanged = hasChanged?.(entry, path) === false;
        const target = { root: folder, path: entry.path, fromCwd: fromCwd + entry.path };
        if (entry.type === 'file' || entry.type === 'unknown') {
          await this.#contents.addWalked({ target, path, absolute, size: entry.size, isUnchanged });
        }
      });
    }

    await rules.end();
    if (!hasChanged) {
      this.#walked.push({ folder: resolve(folder), rules });
    }
  }

  /** Visits each entry but the root. What keeps the walk from being whole is an error of the run. */
  async #walk(
    folder: string,
    scanOptions: ScanOptions,
    visit: (entry: Entry, absolute: string) => Promise<void>,
  ): Promise<void> {
    const prefix = displayPrefix(folder);
    const base = resolve(folder).replace(/[\\/]$/, '') + sep;
    const refusals = new Map<string, GitFailed>();
    const onGitRefusal = (top: string, error: GitFailed): void => void refusals.set(top, error);

    for await (const batch of scanTree(folder, { ...scanOptions, onGitRefusal }).entries) {
      this.options.onProgress?.(prefix + (batch[0]?.path ?? ''));
      for (const entry of batch) {
        const absolute = base + entry.path.replaceAll('/', sep);
        if (entry.error !== undefined) {
          this.#accounting.addError(
            ioError(`read ${quote(prefix + entry.path)}`, { code: entry.error }),
          );
        }
        if (entry.path !== ROOT && !this.#isOwnFile(absolute)) {
          await visit(entry, absolute);
        }
      }
    }

    for (const error of await findUncheckedIgnored(folder, scanOptions, refusals)) {
      this.#accounting.addError(error);
    }
  }

  /** The schema cache and the suppressions file are written by us, so a project's rules pass over them. */
  #isOwnFile(absolute: string): boolean {
    const { schemaCache } = this.options;
    if (!absolute.endsWith('.json')) {
      return false;
    }
    return (
      (schemaCache !== undefined && isCacheFile(absolute, schemaCache)) ||
      absolute === this.suppressions?.absolute
    );
  }

  /** `prefix` goes before the path of each finding. */
  #startRules(tree: { root: string; isWholeTree: boolean; prefix: string }): Promise<RunningRules> {
    const { root, isWholeTree, prefix } = tree;
    const { rules, skipRules = [], signal } = this.options;
    return RunningRules.start(
      rules.filter(({ id }) => !skipRules.includes(id)),
      {
        root,
        isWholeTree,
        matcher: (glob, options) => this.#globs.matcher(root, glob, options),
        testRegExp: (pattern, texts) => this.#contents.checker.testRegExp(pattern, texts),
      },
      {
        signal,
        onFinding: (finding) => {
          const isOfWholeTree = finding.path === ROOT;
          const path = isOfWholeTree ? prefix.slice(0, -1) || ROOT : prefix + finding.path;
          if (isOfWholeTree || this.#changes?.isTouched(path) !== false) {
            this.#accounting.addTreeFinding({ ...finding, path });
          }
        },
        onError: (error) => {
          this.#accounting.addError(error);
        },
      },
    );
  }
}
