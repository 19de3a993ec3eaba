/** Validates files and folders: the contents of config files, and the tree against rules. */
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import type { DocumentFormat } from '../documents/document.js';
import { formatOf } from '../documents/formats.js';
import { StocktakeError, UsageError, ioError, isStocktakeError } from '../errors.js';
import type { Environment } from '../files/folders.js';
import { globMatcher } from '../files/glob.js';
import { scanTree } from '../scan/scan.js';
import { entryOf } from '../scan/walk.js';
import { ROOT, type Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { comparePaths, systemPath } from '../text/names.js';
import { Contents, type ContentOptions } from './contents.js';
import type { Finding, ValidationResult } from './finding.js';
import { RunningRules, type TreeRule } from './running-rules.js';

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
  readonly #seen = new Set<string>();
  readonly #types: { matches: ReturnType<typeof globMatcher>; type: DocumentFormat }[];

  constructor(private readonly setting: ValidateSetting) {
    this.contents = new Contents(setting, (error) => this.errors.push(error));
    this.#types = (setting.typeFor ?? []).map(({ glob, type }) => ({
      matches: globMatcher([glob]),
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
      spellings: [],
      absolute: undefined,
      format,
      size: bytes.length,
      read: () => bytes,
    });
  }

  async addFolder(folder: string): Promise<void> {
    const { exclude = [], env, signal, type, onProgress } = this.setting;
    const prefix =
      folder === '.'
        ? ''
        : `${folder.replaceAll(sep, '/').replace(/^\.\/|\/+$/g, '')}/`.replace(/^\.?\/$/, (root) =>
            folder.startsWith('/') ? root : '',
          );
    const base = resolve(folder) + sep;
    const rules = await this.#startRules(folder, true, prefix);
    const rebased = exclude.flatMap((glob) =>
      prefix && glob.replace(/^\.?\//, '').startsWith(prefix)
        ? `/${glob.replace(/^\.?\//, '').slice(prefix.length)}`
        : [],
    );
    if (type && type !== 'jsonc' && type !== 'json5')
      this.setting.onWarning?.(`--type ${type} does not apply inside a folder; --type-for does`);
    const walks = {
      checked: {
        gitignore: true,
        evenIfIgnored: true,
        exclude: ['node_modules', ...exclude, ...rebased],
      },
      ignored: { exclude: ['.git', 'node_modules'] },
      all: { exclude: ['.git'] },
    };
    for (const [sees, filters] of Object.entries(walks)) {
      if (sees !== 'checked' && !rules.wants(sees)) continue;
      for await (const batch of scanTree(folder, { ...filters, env, signal }).entries) {
        onProgress?.(prefix + (batch[0]?.path ?? ''));
        for (const entry of batch) {
          if (entry.error !== undefined) this.#unreadable(prefix + entry.path, entry.error);
          if (entry.path === ROOT) continue;
          await rules.show(entry, sees);
          const spellings = [entry.path, prefix + entry.path];
          const format =
            sees === 'checked' && entry.type === 'file'
              ? this.#formatOf(spellings, base + entry.path)
              : undefined;
          // In a folder, --type can only say which dialect the .json files are in.
          const dialect =
            format === 'json' && (type === 'jsonc' || type === 'json5') ? type : format;
          if (dialect)
            await this.#addFile(
              prefix + entry.path,
              spellings,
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
    const near = relative('.', path).replaceAll(sep, '/');
    const format = this.setting.type ?? this.#formatOf([near], resolve(path));
    if (!format) throw unknownFormat(quote(path));
    if (stats.isFile()) {
      await this.#addFile(path, [near], resolve(path), format, stats.size);
      return entryOf(near, stats, realpathSync(path));
    }
    const bytes = await (await import('node:fs/promises')).readFile(path);
    await this.contents.add({
      path,
      spellings: [near],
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
    const wanted = rules.filter(({ id }) => !skipRules.includes(id));
    return RunningRules.start(wanted, { root, isWholeTree, prefix }, onWarning, (finding) => {
      this.findings.push({
        ...finding,
        path: finding.path === ROOT ? prefix.slice(0, -1) || ROOT : prefix + finding.path,
      });
    });
  }

  #formatOf(spellings: readonly string[], absolute: string): DocumentFormat | undefined {
    const chosen = this.#types.find(({ matches }) =>
      spellings.some((path) => matches({ path, type: 'file' })),
    );
    return chosen?.type ?? formatOf(absolute);
  }

  async #addFile(
    path: string,
    spellings: readonly string[],
    absolute: string,
    format: DocumentFormat,
    size: number,
  ): Promise<void> {
    if (this.#seen.size === this.#seen.add(absolute).size) return;
    await this.contents.add({
      path,
      spellings,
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

/** A path that cannot be checked is a explained in the result. If it is the only one, it is thrown. */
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
  return { ok, ...contents.counts, findings: all, errors };
}
