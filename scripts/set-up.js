// Installs and builds whatever is missing or stale, so that any npm script works on a fresh clone.
// With --no-build it only installs.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, SHIPPED } from './project.js';

function changed(path) {
  const full = join(ROOT, path);
  if (!existsSync(full)) {
    return 0;
  }
  const inside = statSync(full).isDirectory() ? readdirSync(full, { recursive: true }) : [];
  return Math.max(...['', ...inside].map((name) => statSync(join(full, name)).mtimeMs));
}

const isInstallOnly =
  process.argv[1] === import.meta.filename && process.argv.includes('--no-build');

// Their output goes to stderr, so that stdout is the command's alone.
const options = { cwd: ROOT, stdio: ['ignore', 2, 2] };

if (changed('package-lock.json') > changed('node_modules/.package-lock.json') + 1000) {
  // During "npm install -g git+URL", the settings of that outer npm reach us as variables.
  const inherited = /^npm_config_(global|prefix|location|omit|production|only|dry_run|json)$/i;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !inherited.test(name)),
  );
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { ...options, env });
}

const sources = ['src', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json'];
const pluginSources = SHIPPED.flatMap((name) => [
  `plugins/${name}/src`,
  `plugins/${name}/package.json`,
]);
const isStale =
  Math.max(...[...sources, ...pluginSources].map(changed)) >
  changed('dist/THIRD-PARTY-LICENSES.txt');
if (isStale && !isInstallOnly) {
  execFileSync(process.execPath, [join(ROOT, 'scripts', 'build.js')], options);
}
