// npm runs this after "npm install", before packing, and when it installs from a git URL.
import { existsSync, lstatSync, readdirSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE, ROOT } from './project.js';

/**
 * For "npm install -g git+URL", npm runs a second npm in a temporary clone. That one inherits
 * "global", so it moves the folder that the first is filling aside and links the clone in its
 * place. The clone is then deleted, and the install dangles. This puts the folder back.
 */
function undoInnerGlobalInstall() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !/[\\/]git-clone[^\\/]*$/.test(ROOT)) {
    return;
  }
  const modules = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const place = join(modules, PACKAGE.name);
  const isOurLink =
    lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() &&
    realpathSync(place) === realpathSync(ROOT);
  const aside =
    isOurLink && readdirSync(modules).find((name) => name.startsWith(`.${PACKAGE.name}-`));
  if (!aside) {
    return;
  }
  rmSync(place);
  renameSync(join(modules, aside), place);
}

if (existsSync(join(ROOT, 'src'))) {
  undoInnerGlobalInstall();
  await import('./set-up.js');
}
