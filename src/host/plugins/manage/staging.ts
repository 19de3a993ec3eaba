/**
 * Changes the installed plugins in a copy of the data folder, which takes its place only when all
 * has gone well. So a failure, Ctrl+C or a power cut leaves the earlier state.
 */
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, toNamespacedPath } from 'node:path';
import { StocktakeError, codeOf, ioError } from '../../../errors.js';
import { readPackageJson, type PackageJson } from '../discover.js';
import { HOST_PACKAGE_FOLDER, hostIn, provideToInstalled } from '../sdk-link.js';
import type { Context } from '../../../sdk/context.js';
import { quote } from '../../../text/escape.js';

/** Copies of the tarballs that plugins came from, which npm may need again at any later change. */
export const ARCHIVES = 'archives';
/** package.json goes last, since it is what lists the plugins. */
const PARTS = [ARCHIVES, 'node_modules', 'package-lock.json', 'package.json'];
const STAGE = '.staging-';

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A stage is named after its process, and so serves as the lock too. */
function claimStage(data: string): string {
  mkdirSync(data, { recursive: true });
  const stage = mkdtempSync(join(data, `${STAGE}${String(process.pid)}-`));
  for (const name of readdirSync(data).filter(
    (other) => other.startsWith(STAGE) && join(data, other) !== stage,
  )) {
    const isLive = isRunning(Number.parseInt(name.slice(STAGE.length)));
    rmSync(isLive ? stage : join(data, name), { recursive: true, force: true });
    if (isLive) {
      throw new StocktakeError('another "plugins" command is at work', {
        code: 'busy',
        hint: 'try again when it has finished',
      });
    }
  }

  return stage;
}

export function editRecords(folder: string, edit: (records: PackageJson) => PackageJson): void {
  writeFileSync(
    join(folder, 'package.json'),
    `${JSON.stringify(edit(readPackageJson(folder) ?? {}), undefined, 2)}\n`,
  );
}

interface StageOptions {
  /** Nothing is copied, so all the plugins go. */
  readonly startsEmpty?: boolean;
  readonly mayBeDamaged?: boolean;
}

function prepare(data: string, stage: string, version: string, options: StageOptions): void {
  if (!options.mayBeDamaged && existsSync(join(data, 'package.json')) && !readPackageJson(data)) {
    throw new StocktakeError(
      `the list of plugins, ${quote(join(data, 'package.json'))}, is damaged`,
      { hint: 'fix it, or run "stocktake plugins reset --hard" and install the plugins again' },
    );
  }

  // The link to the host is made anew. On Windows it is a junction, which only an administrator can copy.
  const filter = (path: string): boolean =>
    toNamespacedPath(path) !== toNamespacedPath(hostIn(data));
  const parts = options.startsEmpty ? [] : [...PARTS, 'plugins.json'];
  for (const part of parts.filter((name) => existsSync(join(data, name)))) {
    cpSync(join(data, part), join(stage, part), {
      recursive: true,
      verbatimSymlinks: true,
      filter,
    });
  }

  provideToInstalled(stage, version);
  editRecords(stage, (records) => ({
    oclif: { schema: 1, plugins: [] },
    ...records,
    name: 'stocktake-plugins',
    private: true,
    overrides: { stocktake: `file:${join(stage, HOST_PACKAGE_FOLDER)}` },
    dependencies: {
      ...records.dependencies,
      stocktake: `file:${join(stage, HOST_PACKAGE_FOLDER)}`,
    },
  }));
}

function commit(data: string, stage: string, version: string): void {
  const inUse = readFileSync(join(stage, 'package.json'), 'utf8');
  for (const name of existsSync(join(stage, ARCHIVES)) ? readdirSync(join(stage, ARCHIVES)) : []) {
    if (!inUse.includes(name)) {
      rmSync(join(stage, ARCHIVES, name));
    }
  }

  editRecords(stage, (records) => ({
    ...records,
    overrides: undefined,
    dependencies: { ...records.dependencies, stocktake: `file:${HOST_PACKAGE_FOLDER}` },
  }));
  for (const part of PARTS) {
    const isStaged = existsSync(join(stage, part));
    if (!(isStaged && part.endsWith('.json')) && existsSync(join(data, part))) {
      renameSync(join(data, part), join(stage, `old-${part}`));
    }
    if (isStaged) {
      renameSync(join(stage, part), join(data, part));
    }
  }

  provideToInstalled(data, version);
}

export async function staged<T>(
  context: Context,
  change: (stage: string) => Promise<T>,
  options: StageOptions = {},
): Promise<T> {
  const { folders, version } = context.host;
  const guarded = <R>(work: () => R): R => {
    try {
      return work();
    } catch (error) {
      throw ioError(`change the plugins in ${quote(folders.data)}`, error);
    }
  };

  const stage = guarded(() => claimStage(folders.data));
  try {
    guarded(prepare.bind(undefined, folders.data, stage, version, options));
    const result = await change(stage);
    context.signal.throwIfAborted();
    guarded(commit.bind(undefined, folders.data, stage, version));
    return result;
  } finally {
    rmSync(stage, { recursive: true, force: true, maxRetries: 2 });
  }
}
