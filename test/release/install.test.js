import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folder, read } from '../support/files.js';
import { can, needs } from '../support/needs.js';
import { ROOT } from '../support/run.js';

needs('posix', 'git', 'registry');
const MINUTES = 10 * 60_000;
let [tarball, source] = [];

/** Runs a script with npm's own settings, but none of the outer run's, and our folders elsewhere. */
function bash(script, cwd, prefix = cwd) {
  const outer = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|command|config_(local_)?prefix)|NODE_ENV|VITEST|TEST$)/.test(name),
  );
  const own = Object.fromEntries(
    ['CONFIG', 'DATA', 'CACHE'].map((kind) => [`STOCKTAKE_${kind}_DIR`, `${cwd}.${kind}`]),
  );
  const path = process.env.PATH.split(':').filter((place) => !place.includes('node_modules'));
  const env = {
    ...Object.fromEntries(outer),
    ...own,
    PATH: [join(prefix, 'bin'), ...path].join(':'),
  };
  const { stdout, stderr, status } = spawnSync('bash', ['-ec', script], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

function expectMainJob(prefix) {
  const output = bash(
    `stocktake scan "${prefix}" -q -o tree.jsonl.gz; stocktake report tree.jsonl.gz; stocktake validate package.json; stocktake __complete config sh`,
    folder({ 'package.json': '{}' }),
    prefix,
  );
  expect(output).toMatch(/\[OK\][^]*Largest files[^]*no problems[^]*\nshow\t/);
}

beforeAll(() => {
  if (!can('posix', 'git', 'registry')) return;
  // What is in the work tree, committed or not, as a fresh repository.
  source = folder();
  bash(
    `git -C "${ROOT}" ls-files -zco --exclude-standard | tar -C "${ROOT}" --null --ignore-failed-read -T - -c | tar -x
    git init -q && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm all`,
    source,
  );
}, MINUTES);

test(
  'a fresh clone sets itself up, and packs what is needed and no more',
  () => {
    const cwd = folder();
    expect(
      JSON.parse(bash(`git clone -q "${source}" . && npm start --silent -- scan src --json`, cwd))
        .total_files,
    ).toBeGreaterThan(100);
    expect(bash('git status --porcelain', cwd)).toBe('');
    const [{ filename, files, unpackedSize }] = JSON.parse(bash('npm pack --json', cwd));
    tarball = join(cwd, filename);
    const wanted =
      /^(LICENSE|README\.md|bin\/(run\.js|package\.json)|scripts\/(prepare|project)\.js|templates\/.+|(plugins\/\w+\/)?(package\.json|oclif\.manifest\.json|dist\/.+))$/;
    expect(files.map(({ path }) => path).filter((path) => !wanted.test(path))).toEqual([]);
    expect(unpackedSize).toBeLessThan(7e6);
  },
  MINUTES,
);

test(
  'it installs from a git URL, with no extra flag',
  () => {
    const prefix = folder();
    bash(`npm install --global --prefix "${prefix}" "git+file://${source}"`, prefix);
    expectMainJob(prefix);
  },
  MINUTES,
);

test(
  'it installs from the tarball, and a plugin goes from scaffold to uninstalled',
  () => {
    const [prefix, cwd] = [folder(), folder({ 'data/big.bin': 5000 })];
    bash(`npm install --global --prefix "${prefix}" "${tarball}"`, prefix);
    expectMainJob(prefix);

    const run = (script, where = prefix) => bash(script, cwd, where);
    run('stocktake plugins create audit && cd audit && npm install && npm test && npm pack');
    expect(read(cwd, 'audit/package-lock.json')).not.toContain('stocktake/-/');
    expect(
      run(
        'stocktake plugins link audit && stocktake audit data && stocktake plugins uninstall audit',
      ),
    ).toContain('big.bin');
    run('stocktake plugins install audit/audit-0.1.0.tgz @oclif/plugin-version@2 && rm -r audit');
    expect(run('stocktake version')).toMatch(/^stocktake\//);
    expect(run('stocktake __complete report --format audit')).toMatch(/^audit-tsv\t/);

    const moved = join(folder(), 'moved');
    renameSync(prefix, moved);
    expect(
      JSON.parse(run('STOCKTAKE_AUDIT_MIN_SIZE=1kB stocktake audit data --json', moved)),
    ).toEqual({ files: [{ path: 'big.bin', bytes: 5000 }] });
    expect(run('stocktake plugins uninstall audit && stocktake plugins', moved)).not.toMatch(
      /^audit/m,
    );
    expect(existsSync(`${cwd}.DATA/node_modules/audit`)).toBe(false);
  },
  MINUTES,
);
