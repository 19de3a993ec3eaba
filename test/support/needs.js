import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { beforeEach } from 'vitest';
import { findBrowser } from '../../scripts/browser.js';

/** Put before a command, it runs as a user id that has no name. */
export const AS_UNKNOWN_USER = ['unshare', '--user', '--map-user=54321', '--map-group=54321'];

const CONDITIONS = {
  linux: () => process.platform === 'linux',
  posix: () => process.platform !== 'win32',
  unknownUser: () =>
    spawnSync(AS_UNKNOWN_USER[0], [...AS_UNKNOWN_USER.slice(1), 'true']).status === 0,
  mounts: () =>
    spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0,
  chromium: findBrowser,
  // Installing packages takes the network and some minutes, so it is left to those who ask.
  registry: () => process.env.STOCKTAKE_TEST_ALL,
};

function isMet(need) {
  if (need in CONDITIONS) {
    return CONDITIONS[need]();
  }
  return process.env.PATH.split(delimiter).some((place) =>
    ['', '.exe'].some((extension) => existsSync(join(place, need + extension))),
  );
}

export const can = (...wanted) => wanted.every(isMet);

/** Skips the tests of the enclosing block, saying why. Under STOCKTAKE_TEST_ALL they fail instead. */
export function needs(...wanted) {
  const missing = wanted.filter((need) => !isMet(need));
  const reason = `needs ${missing.join(', ')}`
    .replace('mounts', 'a private mount namespace (unshare -rm)')
    .replace('registry', 'STOCKTAKE_TEST_ALL=1 and the npm registry');
  if (missing.length > 0) {
    console.warn(`skipping tests: ${reason}`);
  }
  beforeEach(({ skip }) => {
    if (missing.length > 0 && process.env.STOCKTAKE_TEST_ALL) {
      throw new Error(reason);
    }
    skip(missing.length > 0, reason);
  });
}
