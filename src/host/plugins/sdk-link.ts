/** Makes `import 'stocktake/sdk'` in a stranger's plugin find the program that is running. */
import {
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { HOST_ROOT } from './discover.js';

/** The folder, in the data folder, of the package that stands in for the host. */
export const HOST_PACKAGE_FOLDER = 'host';
const ENTRY_POINTS = { '.': 'index.js', './sdk': 'sdk.js', './testing': 'testing.js' };

function update(path: string, text: string): void {
  try {
    if (readFileSync(path, 'utf8') === text) {
      return;
    }
  } catch {
    mkdirSync(dirname(path), { recursive: true });
  }

  const temporary = `${path}.${String(process.pid)}.tmp`;
  writeFileSync(temporary, text);
  renameSync(temporary, path);
}

export function hostIn(project: string): string {
  return join(project, 'node_modules', 'stocktake');
}

function writeStandIn(folder: string, version: string): void {
  for (const file of Object.values(ENTRY_POINTS)) {
    const url = pathToFileURL(join(HOST_ROOT, 'dist', file)).href;
    update(join(folder, file), `export * from ${JSON.stringify(url)};\n`);
  }

  const exports = Object.fromEntries(
    Object.entries(ENTRY_POINTS).map(([name, file]) => [name, `./${file}`]),
  );
  update(
    join(folder, 'package.json'),
    JSON.stringify({ name: 'stocktake', version, private: true, type: 'module', exports }),
  );
}

/** A real folder in that place is somebody's own copy of the host, and is left alone. */
function link(project: string, target: string): void {
  const path = hostIn(project);
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isSymbolicLink()) {
    return;
  }

  try {
    if (existing && realpathSync(path) === realpathSync(target)) {
      return;
    }
  } catch {
    // The link dangles, because the host has moved.
  }

  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(target, path, 'junction');
}

/**
 * Installed plugins get a small package called `stocktake` that re-exports the host. npm is told
 * to use that for every such dependency, so it neither asks the registry nor touches the host.
 */
export function provideToInstalled(dataFolder: string, version: string): void {
  const folder = join(dataFolder, HOST_PACKAGE_FOLDER);
  writeStandIn(folder, version);
  try {
    link(dataFolder, folder);
  } catch {
    // Some file systems have no links.
  }

  if (!isHostLinked(dataFolder)) {
    writeStandIn(hostIn(dataFolder), version);
  }
}

export function isHostLinked(project: string): boolean {
  return lstatSync(hostIn(project), { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/** A linked plugin is being worked on, so it gets the whole package, types and all. */
export function provideToLinked(pluginRoot: string): void {
  link(pluginRoot, HOST_ROOT);
}
