import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { blocksIn } from '../support/manual.js';
import { can, needs } from '../support/needs.js';
import { MINUTES, bash, nodeBin, npmBin, sourceRepository } from '../support/registry.js';

needs('linux', 'git', 'registry', 'pre-commit');
let [tarball, source] = [];

function expectMainJob(prefix, ...bins) {
  const output = bash(
    `stocktake scan "${prefix}" --lines --duplicates -q -o tree.jsonl.gz; stocktake report tree.jsonl.gz; stocktake validate; stocktake __complete config sh`,
    folder({
      'a.yaml': '# yaml-language-server: $schema=s.json\na: 1',
      's.json': '{"required": ["a"]}',
    }),
    join(prefix, 'bin'),
    ...bins,
  );
  expect(output).toMatch(
    /\[OK\][^]*Largest files[^]*1 against a schema\): no problems[^]*\nshow\t/,
  );
}

beforeAll(() => {
  if (can('linux', 'git', 'registry')) {
    source = sourceRepository();
  }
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
    expect(unpackedSize).toBeLessThan(8e6);
  },
  MINUTES,
);

// npm 12 needs a later Node.js than the oldest that we run on.
test.each([
  [10, 20, false],
  [11, 22, true],
  [12, 24, false],
])(
  "the README's line installs it with npm %i on Node.js %i (ignore-scripts: %s)",
  (npm, node, ignoresScripts) => {
    const [prefix, cwd, bins] = [folder(), folder(), [npmBin(npm), nodeBin(node)]];
    const [line] = /^npm .*--global.*/m.exec(blocksIn('README.md', 'sh').join(''));
    const settings = `npm_config_prefix="${prefix}" npm_config_ignore_scripts=${ignoresScripts}`;
    expect(bash('npm --version; node --version', cwd, ...bins)).toMatch(
      new RegExp(`^${npm}\\..*\\nv${node}\\.`),
    );
    bash(
      `git clone -q "${source}" . && export ${settings} && ${line} && rm -r dist node_modules`,
      cwd,
      ...bins,
    );
    expectMainJob(prefix, ...bins);
  },
  MINUTES,
);

test(
  'the hooks run under pre-commit',
  () => {
    const hooks = [{ id: 'stocktake-validate' }, { id: 'stocktake-validate-files' }];
    const rev = bash('git rev-parse HEAD', source).trim();
    const cwd = folder({
      '.pre-commit-config.yaml': JSON.stringify({ repos: [{ repo: source, rev, hooks }] }),
      'a.json': '{}',
      'notes.txt': '{',
    });
    const run = `git init -q; git add -A; PRE_COMMIT_HOME="${folder()}" pre-commit run --all-files`;
    expect(bash(run, cwd).match(/Passed/g)).toHaveLength(2);
    put(cwd, { 'a.json': '{' });
    expect(bash(`${run} || true`, cwd)).toMatch(/(Failed[^]*a\.json:1:2: error[^]*){2}/);
  },
  MINUTES,
);

test(
  'it installs from a git URL, where npm allows that',
  () => {
    const prefix = folder();
    bash(`npm install --global --prefix "${prefix}" "git+file://${source}"`, prefix, npmBin(11));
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

    const run = (script, where = prefix) => bash(script, cwd, join(where, 'bin'));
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
