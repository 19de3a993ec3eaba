/** Validates files and folders: the contents of config files, and the tree against rules. */
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import type { DocumentFormat } from '../documents/document.js';
import { formatOf } from '../documents/formats.js';
import { OutputIsInput, StocktakeError, UsageError, ioError, isStocktakeError } from '../errors.js';
import type { Environment } from '../files/folders.js';
import { displayPrefix, withSlashes } from '../files/paths.js';
import { scanTree } from '../scan/scan.js';
import { entryOf } from '../scan/walk.js';
import { ROOT, type Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { comparePaths, systemPath } from '../text/names.js';
import { Contents, type ContentOptions } from './contents.js';
import type { Finding, ValidationResult } from './finding.js';
import { Globs, type GlobTarget } from './globs.js';
import { RunningRules, type TreeRule } from './running-rules.js';
import type { RuleSite } from './tree-check.js';

export interface ValidateOptions extends ContentOptions {
  /** The format of the files that are named outright. */
  readonly type?: DocumentFormat | undefined;
  readonly typeFor?:
    readonly { readonly glob: string; readonly type: DocumentFormat }[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  /** Warnings fail too. */
  readonly strict?: boolean | undefined;
}

export interface ValidateSetting extends ValidateOptions {
  readonly rules: readonly TreeRule[];
  readonly env: Environment;
  /** Files that a walk passes over, by their real paths. */
  readonly omit?: readonly string[] | undefined;
  readonly readStdin?: () => Promise<Buffer>;
  readonly onProgress?: (path: string) => void;
}

function unknownFormat(name: string): UsageError {
  return new UsageError(`cannot tell the format of ${name}`, {
    code: 'unknown_format',
    hint: 'say it with --type json, jsonc, json5, jsonl, yaml or toml',
  });
}

class Validation {
  readonly findings: Finding[] = [];
  readonly errors: StocktakeError[] = [];
  readonly contents: Contents;
  readonly globs = new Globs();
  readonly #seen = new Set<string>();
  readonly #types: { matches: (file: GlobTarget) => boolean; type: DocumentFormat }[];

  constructor(private readonly setting: ValidateSetting) {
    this.contents = new Contents(setting, this.globs, (error) => this.errors.push(error));
    this.#types = (setting.typeFor ?? []).map(({ glob, type }) => ({
      matches: this.globs.fileMatcher(glob, 'type-for'),
      type,
    }));
  }

  async addStdin(): Promise<void> {
    const bytes = (await this.setting.readStdin?.()) ?? Buffer.alloc(0);
    const format =
      this.setting.type ??
      (/^\W{0,3}\s*(\{|\[\s*([[{]\s*["\]}]|["\d\]].*[,\]]\s*$))/.test(
        bytes.toString('latin1', 0, 4096),
      )
        ? 'json'
        : undefined);
    if (!format) throw unknownFormat('stdin');
    await this.contents.add({
      path: '-',
      target: undefined,
      absolute: undefined,
      format,
      size: bytes.length,
      read: () => bytes,
    });
  }

  async addFolder(folder: string): Promise<void> {
    const { exclude = [], env, signal, omit, type, onProgress } = this.setting;
    const prefix = displayPrefix(folder);
    const fromCwd = displayPrefix(relative('.', folder) || '.');
    const base = resolve(folder) + sep;
    const rules = await this.#startRules(folder, true, prefix);
    if (type && type !== 'jsonc' && type !== 'json5')
      this.setting.onWarning?.(`--type ${type} does not apply inside a folder; --type-for does`);
    const walks = {
      checked: {
        gitignore: true,
        evenIfIgnored: true,
        exclude: ['node_modules', ...exclude],
      },
      ignored: { exclude: ['.git', 'node_modules'] },
      all: { exclude: ['.git'] },
    };
    for (const [sees, filters] of Object.entries(walks)) {
      if (sees !== 'checked' && !rules.wants(sees)) continue;
      for await (const batch of scanTree(folder, { ...filters, env, signal, omit }).entries) {
        onProgress?.(prefix + (batch[0]?.path ?? ''));
        for (const entry of batch) {
          if (entry.error !== undefined) this.#unreadable(prefix + entry.path, entry.error);
          if (entry.path === ROOT) continue;
          await rules.show(entry, sees);
          const target = { root: folder, path: entry.path, fromCwd: fromCwd + entry.path };
          const format =
            sees === 'checked' && entry.type === 'file'
              ? this.#formatOf(target, base + entry.path)
              : undefined;
          // In a folder, --type can only say which dialect the .json files are in.
          const dialect =
            format === 'json' && (type === 'jsonc' || type === 'json5') ? type : format;
          if (dialect)
            await this.#addFile(
              prefix + entry.path,
              target,
              base + entry.path,
              dialect,
              entry.size,
            );
        }
      }
    }
    await rules.end();
  }

  /** Returns its entry for the tree rules, if it is a regular file. */
  async addNamedFile(path: string): Promise<Entry | undefined> {
    const stats = statSync(path);
    const near = withSlashes(relative('.', path));
    const target = { root: '.', path: near, fromCwd: near };
    const format = this.setting.type ?? this.#formatOf(target, resolve(path));
    if (!format) throw unknownFormat(quote(path));
    if (stats.isFile()) {
      await this.#addFile(path, target, resolve(path), format, stats.size);
      return entryOf(near, stats, realpathSync(path));
    }
    const bytes = await (await import('node:fs/promises')).readFile(path);
    await this.contents.add({
      path,
      target,
      absolute: undefined,
      format,
      size: bytes.length,
      read: () => bytes,
    });
    return undefined;
  }

  async applyRulesTo(entries: readonly Entry[]): Promise<void> {
    const rules = await this.#startRules('.', false, '');
    for (const entry of entries)
      for (const sees of ['checked', 'ignored', 'all']) await rules.show(entry, sees);
    await rules.end();
  }

  #startRules(root: string, isWholeTree: boolean, prefix: string): Promise<RunningRules> {
    const { rules, skipRules = [], onWarning } = this.setting;
    const matcher: RuleSite['matcher'] = (glob, options) => this.globs.matcher(root, glob, options);
    const wanted = rules.filter(({ id }) => !skipRules.includes(id));
    return RunningRules.start(wanted, { root, isWholeTree, matcher }, onWarning, (finding) => {
      this.findings.push({
        ...finding,
        path: finding.path === ROOT ? prefix.slice(0, -1) || ROOT : prefix + finding.path,
      });
    });
  }

  #formatOf(target: GlobTarget, absolute: string): DocumentFormat | undefined {
    const chosen = this.#types.filter(({ matches }) => matches(target))[0];
    return chosen?.type ?? formatOf(absolute);
  }

  async #addFile(
    path: string,
    target: GlobTarget,
    absolute: string,
    format: DocumentFormat,
    size: number,
  ): Promise<void> {
    if (this.#seen.has(absolute)) return;
    this.#seen.add(absolute);
    this.setting.onRead?.(systemPath(absolute));
    await this.contents.add({
      path,
      target,
      absolute,
      format,
      size,
      read: () => readFileSync(systemPath(absolute)),
    });
  }

  #unreadable(path: string, code: string): void {
    const error = ioError(`read ${quote(path)}`, { code });
    if (!this.errors.some(({ message }) => message === error.message)) this.errors.push(error);
  }
}

/** A path that cannot be checked is an error in the result. If it is the only one, it is thrown. */
export async function validatePaths(
  paths: readonly string[],
  setting: ValidateSetting,
): Promise<ValidationResult> {
  const validation = new Validation(setting);
  const { contents, findings, errors } = validation;
  const named: Entry[] = [];
  for (const path of new Set(paths)) {
    try {
      if (path === '-') await validation.addStdin();
      else if (statSync(path).isDirectory()) await validation.addFolder(path);
      else named.push(...[(await validation.addNamedFile(path)) ?? []].flat());
    } catch (error) {
      setting.signal?.throwIfAborted();
      if (error instanceof OutputIsInput) throw error;
      const explained =
        isStocktakeError(error) || (error instanceof Error && 'syscall' in error)
          ? ioError(`read ${quote(path)}`, error)
          : error;
      if (!(explained instanceof StocktakeError) || explained.exitCode > 2 || paths.length === 1)
        throw explained;
      errors.push(explained);
    }
  }
  if (named.length > 0) await validation.applyRulesTo(named);
  await contents.flush();

  // The sort is stable, so a file's findings stay in the order of its lines.
  const all = [...findings, ...contents.findings].sort((a, b) => comparePaths(a.path, b.path));
  const ok =
    errors.length === 0 && !all.some(({ severity }) => severity === 'error' || setting.strict);
  return {
    ok,
    ...contents.counts,
    findings: all,
    unmatchedGlobs: validation.globs.unmatched,
    errors,
  };
}
