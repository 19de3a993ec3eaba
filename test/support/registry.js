// Programs that come from the npm registry, and npm itself run as a user would.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { folder } from './files.js';
import { ROOT } from './run.js';

export const MINUTES = 10 * 60_000;

/**
 * Runs a script with npm's own settings, but none of the outer run's, and our folders elsewhere. `bins` come first
 * on its PATH.
 */
export function bash(script, cwd, ...bins) {
  const outer = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|command|execpath|node_execpath|config_(local_|global_)?prefix|config_foreground)|NODE$|NODE_ENV|VITEST|TEST$)/.test(
        name,
      ),
  );
  const own = Object.fromEntries(
    ['CONFIG', 'DATA', 'CACHE'].map((kind) => [`STOCKTAKE_${kind}_DIR`, `${cwd}.${kind}`]),
  );
  const path = process.env.PATH.split(':').filter((place) => !place.includes('node_modules'));
  const env = { ...Object.fromEntries(outer), ...own, PATH: [...bins, ...path].join(':') };
  const { stdout, stderr, status } = spawnSync('bash', ['-ec', script], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** The folder of a package, of which no script has been run. */
export function unpacked(spec) {
  const root = folder();
  bash(`tar -xf "$(npm pack --silent ${spec})" --strip-components 1`, root);
  return root;
}

/** A folder that holds this version of npm, for the PATH. */
export function npmBin(version) {
  return folder({ npm: { link: join(unpacked(`npm@${version}`), 'bin/npm-cli.js') } });
}

export const nodeBin = (version) => join(unpacked(`node-linux-${process.arch}@${version}`), 'bin');

/** What is in the work tree, committed or not, as a fresh repository. */
export function sourceRepository() {
  const source = folder();
  bash(
    `git -C "${ROOT}" ls-files -zco --exclude-standard | tar -C "${ROOT}" --null --ignore-failed-read -T - -c | tar -x
    git init -q && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm all`,
    source,
  );
  return source;
}
