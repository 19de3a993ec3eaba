import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, many, put, read } from '../support/files.js';
import { repository } from '../support/git.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';

const TAG = 'Signature: 8a477f597d28d172789f06886806bc55\n';
const report = (cwd, ...words) => stocktake(['report', '--by', 'reclaimable', ...words], { cwd });
const rowsIn = (...given) => report(...given, '--json').json.rows;
const namesIn = (...given) =>
  rowsIn(...given)
    .map(({ name }) => name)
    .sort();
const project = (at) => ({ [`${at}/package.json`]: '{}', [`${at}/node_modules/x/index.js`]: 100 });

test('a folder is known by its marker and not by its name alone, and only the outermost is listed', () => {
  const cwd = folder({
    ...project('web'),
    ...project('web/node_modules/inner'),
    'rust/Cargo.toml': '',
    'rust/target/app': 5000,
    'py/env/pyvenv.cfg': 10,
    'thumbs/CACHEDIR.TAG': TAG,
    'notes/node_modules/mine': 1,
    'archery/target/photo.jpg': 1,
    'fake/CACHEDIR.TAG': 'Signature: none, though it is just as long as a real one',
  });
  expect(rowsIn(cwd).map(({ name, kind, bytes }) => [name, kind, bytes])).toEqual([
    ['rust/target', 'Cargo build', 5000],
    ['web/node_modules', 'npm packages', 202],
    ['thumbs', 'tagged cache', TAG.length],
    ['py/env', 'Python environment', 10],
  ]);
  expect(namesIn(cwd, '--under', 'web')).toEqual(['web/node_modules']);
  expect(namesIn(cwd, 'web', 'rust')).toEqual(['rust/target', 'web/node_modules']);
});

test('what belongs to an application or a global package is never listed', () => {
  const places = [
    'prefix/lib/node_modules/tool',
    '.vscode/extensions/a',
    'Code/resources/app',
    'Slack.app/Contents/x',
    'x/pnpm/global/5',
  ];
  const cwd = folder({
    ...Object.assign({}, ...places.map(project)),
    ...many(2, (at) => [`tools/black/${['pyvenv.cfg', 'pipx_metadata.json'][at]}`, 1]),
  });
  expect(namesIn(cwd)).toEqual([]);
  expect(namesIn(join(cwd, places[0]))).toEqual([]);
});

test("a project's time is that of its own files, and the flags for times go by it", () => {
  const cwd = folder({ ...project('old'), ...project('new') });
  utimesSync(join(cwd, 'old/package.json'), 1e9, 1e9);
  expect(rowsIn(cwd, '--modified-before', '1y')).toMatchObject([
    { name: 'old/node_modules', bytes: 100, last_touched: '2001-09-09T01:46:40Z' },
  ]);
});

describe('in a repository', () => {
  needs('git');
  test('what git tracks is never listed, nor what cannot be checked', () => {
    const root = put(repository(project('kept')), {
      ...project('free'),
      ...project('nested'),
      'nested/node_modules/x/.git/HEAD': '',
    });
    expect(namesIn(root)).toEqual(['free/node_modules']);
    expect(namesIn(join(root, 'kept'))).toEqual([]);
    expect(namesIn(root, 'git:HEAD')).toEqual([]);
    const out = folder();
    stocktake(['scan', '-o', join(out, 's.jsonl')], { cwd: root });
    expect(namesIn(out, 's.jsonl')).toEqual(['free/node_modules']);
    put(out, { 'far.jsonl': read(out, 's.jsonl').replace(/"host":"/, '$&other-') });
    expect(report(out, 'far.jsonl').stdout).toMatch(/0 B reclaimable\n2 folders .* left out/);
  });
});

test.each([[[]], [['--gitignore']], [['--exclude', '.git']], [['--include', '*.js*']]])(
  'under %j, a folder that holds a repository is not listed',
  (flags) => {
    const cwd = folder({ ...project('a'), ...project('b'), 'b/node_modules/mine/.git/HEAD': '' });
    expect(namesIn(cwd, ...flags)).toEqual(['a/node_modules']);
  },
);

test('a Python environment that was made inside a project is not listed', () => {
  const environment = (at) => ({
    [`${at}/pyvenv.cfg`]: 1,
    [`${at}/lib/a.py`]: 1,
    [`${at}/CACHEDIR.TAG`]: TAG,
  });
  expect(
    namesIn(folder({ ...environment('env'), ...environment('app'), 'app/main.py': 1 })),
  ).toEqual(['env']);
});

test('it says when a filter may have hidden a newer file', () => {
  const cwd = folder({ ...project('a'), 'a/src/new.ts': 1 });
  expect(report(cwd, '--exclude', 'src').stdout).toContain(
    'count in neither the sizes nor the dates',
  );
  expect(report(cwd).stdout).not.toContain('neither');
});

describe('a project that a filter makes look like a build', () => {
  const FILES = {
    'app/pyvenv.cfg': 1,
    'app/lib/a.cfg': 1,
    'app/main.py': 1,
    'CMakeLists.txt': 1,
    'part/CMakeLists.txt': 1,
    'part/CMakeCache.txt': 1,
    'env/pyvenv.cfg': 1,
    '.gitignore': '*.py\n/part/CMakeLists.txt',
  };
  const FILTERS = [
    ['--include', '*.cfg'],
    ['--exclude', '*.py', '--exclude', 'part/CMakeLists.txt'],
    ['--gitignore'],
  ];

  test.each(FILTERS)('is not listed under %s', (...flags) => {
    expect(namesIn(folder(FILES), ...flags)).toEqual(['env']);
  });

  test('is not listed from a snapshot that cannot be checked against its disk', () => {
    const { stdout } = stocktake(['scan', '--exclude', '*.py', '-o', '-'], { cwd: folder(FILES) });
    expect(namesIn(folder({ s: stdout.replace(/"host":"/, '$&other-') }), 's')).toEqual([]);
  });
});
