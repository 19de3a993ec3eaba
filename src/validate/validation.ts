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
import { scanTree, type ScanSetting } from '../scan/scan.js';
import { entryOf } from '../scan/entry-of.js';
import { ROOT, type Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { Accounting } from './accounting.js';
import { Changes } from './changes.js';
import { ContentChecks } from './content-checks.js';
import { Globs } from './globs.js';
import { findUncheckedIgnored } from './ignored-files.js';
import type { ValidateSetting } from './options.js';
import type { ValidationError, ValidationResult } from './result.js';
import { RunningRules, walksFor } from './running-rules.js';
import { isCacheFile } from './schemas/cache.js';
import type { Suppressions } from './suppressions.js';

export class Validation {
  readonly #accounting: Accounting;
  readonly #globs = new Globs();
  readonly #contents: ContentChecks;
  readonly #changes: Changes | undefined;
  readonly #isForcedOut: Matcher | undefined;
  readonly #named: Entry[] = [];
  /** The folders that were walked whole, each with the rules that saw it. */
  readonly #walked: { readonly folder: string; readonly rules: RunningRules }[] = [];

  constructor(
    private readonly setting: ValidateSetting,
    private readonly suppressions: Suppressions | undefined,
  ) {
    const { skipRules = [], exclude = [], forceExclude, changedSince } = setting;
    this.#accounting = new Accounting(skipRules, suppressions);
    for (const error of setting.earlierErrors ?? []) {
      this.#accounting.addError(error);
    }

    this.#changes = changedSince === undefined ? undefined : new Changes(changedSince, setting);
    this.#isForcedOut = forceExclude ? globMatcher(exclude, globBase('.')) : undefined;
    this.#contents = new ContentChecks(setting, this.#accounting, this.#globs, this.#changes);
  }

  async addPath(path: string): Promise<void> {
    if (path === '-') {
      return this.#addStdin();
    }

    const stats = statSync(path, { throwIfNoEntry: false });
    const near = withSlashes(relative('.', path));
    if (
      near !== '' &&
      this.#isForcedOut?.({ path: near, type: stats?.isDirectory() ? 'dir' : 'file' })
    ) {
      return;
    }
    return stats?.isDirectory() ? this.#addFolder(path) : this.#addNamedFile(path, near);
  }

  /** For a path that `addPath` threw over. */
  addUnusable(path: string, error: ValidationError): void {
    this.#accounting.addUnusable(path, error);
  }

  async finish(): Promise<ValidationResult> {
    const { strict = false, changedSince, skipRules = [], signal } = this.setting;
    const accounting = this.#accounting;
    if (this.#named.length > 0) {
      const rules = await this.#startRules('.', false, '');
      for (const entry of this.#named) {
        for (const sees of ['checked', 'ignored', 'all']) {
          await rules.show(entry, sees);
        }
      }

      await rules.end();
    }

    await this.#contents.drain();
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

  async #addStdin(): Promise<void> {
    const content = (await this.setting.readStdin?.()) ?? Buffer.alloc(0);
    const target = { root: '.', path: '-', fromCwd: '-' };
    await this.#contents.addPiped({ target, path: '-', absolute: '-' }, content);
  }

  /** `near` is its path from the working folder. */
  async #addNamedFile(path: string, near: string): Promise<void> {
    const { ignoreUnknown, forceExclude } = this.setting;
    const stats = statSync(path);
    const file = {
      target: { root: '.', path: near, fromCwd: near },
      path,
      absolute: resolve(path),
    };
    if (!stats.isFile()) {
      const isWanted = !ignoreUnknown || this.#contents.formatOfNamed(file) !== undefined;
      await (isWanted
        ? this.#contents.addPiped(file, await readFile(path))
        : this.#contents.addNamed({ ...file, size: 0, isUnchanged: false }));
      return;
    }
    if (forceExclude && this.#isOurs(file.absolute)) {
      return;
    }

    const real = realPathOf(path);
    const isSame = async (one: string): Promise<boolean> =>
      (await this.#changes?.below(dirname(one)))?.({ path: basename(one), type: 'file' }, near) ===
      false;
    const isUnchanged =
      (await isSame(path)) && (!isInside(real, realPathOf('.')) || (await isSame(real)));
    await this.#contents.addNamed({ ...file, size: stats.size, isUnchanged });
    if (!isUnchanged) {
      this.#named.push(entryOf(near, stats, real));
    }
  }

  async #addFolder(folder: string): Promise<void> {
    const { exclude = [], env, signal, omit, type } = this.setting;
    const prefix = displayPrefix(folder);
    const fromCwd = displayPrefix(relative('.', folder) || '.');
    const hasChanged = await this.#changes?.below(folder);
    const rules = await this.#startRules(folder, true, prefix);
    if (type && type !== 'jsonc' && type !== 'json5') {
      this.setting.onWarning?.(`--type ${type} does not apply inside a folder; --type-for does`);
    }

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
    setting: ScanSetting,
    visit: (entry: Entry, absolute: string) => Promise<void>,
  ): Promise<void> {
    const prefix = displayPrefix(folder);
    const base = resolve(folder).replace(/[\\/]$/, '') + sep;
    const refusals = new Map<string, GitFailed>();
    const onGitRefusal = (top: string, error: GitFailed): void => void refusals.set(top, error);

    for await (const batch of scanTree(folder, { ...setting, onGitRefusal }).entries) {
      this.setting.onProgress?.(prefix + (batch[0]?.path ?? ''));
      for (const entry of batch) {
        const absolute = base + entry.path.replaceAll('/', sep);
        if (entry.error !== undefined) {
          this.#accounting.addError(
            ioError(`read ${quote(prefix + entry.path)}`, { code: entry.error }),
          );
        }
        if (entry.path !== ROOT && !this.#isOurs(absolute)) {
          await visit(entry, absolute);
        }
      }
    }

    for (const error of await findUncheckedIgnored(folder, setting, refusals)) {
      this.#accounting.addError(error);
    }
  }

  /** What we write for a project is not held to that project's rules. */
  #isOurs(absolute: string): boolean {
    const { schemaCache } = this.setting;
    if (!absolute.endsWith('.json')) {
      return false;
    }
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
