// Clears dist, and links the Stocktake on this machine into node_modules, for its SDK and types.
// The host is never fetched: a plugin gets the SDK of whichever Stocktake runs it.
import { existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function* candidates() {
  yield process.env.STOCKTAKE_ROOT;
  if (existsSync('.stocktake-host')) {
    yield readFileSync('.stocktake-host', 'utf8').trim();
  }
  for (const folder of (process.env.PATH ?? '').split(delimiter)) {
    const program = join(folder, 'stocktake');
    if (existsSync(program)) {
      yield join(realpathSync(program), '..', '..');
    }
    yield join(folder, 'node_modules', 'stocktake');
  }
}

const host = [...candidates()].find(
  (folder) => folder && existsSync(join(folder, 'dist', 'sdk.js')),
);
if (!host) {
  console.error('Stocktake was not found: put it on PATH, or set STOCKTAKE_ROOT to its folder.');
  process.exit(1);
}
const target = realpathSync(host);
rmSync('dist', { recursive: true, force: true });
rmSync('node_modules/stocktake', { force: true });
mkdirSync('node_modules', { recursive: true });
symlinkSync(target, 'node_modules/stocktake', 'junction');
