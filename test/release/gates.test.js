// What a release waits for.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { folder, read, setSkip } from '../support/files.js';
import { ROOT } from '../support/run.js';

/** The runners of a job, through the workflow that it calls. */
function listRunners(job) {
  if (job.uses === undefined) {
    return [job['runs-on']];
  }
  return Object.values(parse(read(ROOT, job.uses)).jobs).flatMap(listRunners);
}

test('publishing waits for tests, and only for those on Linux', () => {
  const { jobs } = parse(read(join(ROOT, '.github/workflows/release.yml')));
  const runners = [jobs.publish.needs].flat().flatMap((name) => listRunners(jobs[name]));
  expect(new Set(runners)).toEqual(new Set(['ubuntu-latest']));
});

test('a test that needs fallocate skips where there is none', () => {
  const skip = vi.fn();
  setSkip(skip);
  vi.stubEnv('PATH', folder()).stubEnv('STOCKTAKE_TEST_ALL', '');
  onTestFinished(() => void vi.unstubAllEnvs());

  expect(() => folder({ big: { allocated: 1e6 } })).toThrow('needs fallocate');
  expect(skip).toHaveBeenCalledOnce();
});
