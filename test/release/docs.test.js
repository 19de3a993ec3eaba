import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import {
  blocksIn,
  EXAMPLE_FILES,
  exampleOptions,
  linesOf,
  outputOf,
  steady,
} from '../support/manual.js';
import { needs } from '../support/needs.js';
import { homeWith } from '../support/plugin.js';
import { ROOT, shell } from '../support/run.js';

needs('linux', 'git', 'jq');

function expectSession(block, options) {
  for (const [, line, shown] of linesOf(block)) {
    expect(steady(outputOf(line, options)), line).toBe(steady(shown));
  }
}

test.each(Object.keys(EXAMPLE_FILES))('the output on %s is real', (page) => {
  const options = exampleOptions(page);
  const sessions = blocksIn(page, 'console');
  expect(sessions.length).toBeGreaterThan(0);
  for (const block of sessions) {
    expectSession(block, options);
  }
});

test("the README's commands work", () => {
  const options = exampleOptions('README.md');
  const commands = blocksIn('README.md', 'sh')
    .join('')
    .split('\n')
    // It needs a terminal, and has tests of its own in one.
    .filter((line) => line.startsWith('stocktake ') && !line.startsWith('stocktake browse'));
  expect(commands.length).toBeGreaterThan(3);
  for (const line of commands) {
    expect(shell(line, options), line).toMatchObject({ code: 0, stderr: '' });
  }
});

test('the examples for plugin authors compile, and do what the pages show', () => {
  const pages = ['docs/plugins.md', 'docs/sdk.md'];
  const sources = pages
    .flatMap((page) => [...blocksIn(page, 'ts'), ...blocksIn(page, 'js')])
    .map((text) => [/^\/\/ (\S+)/.exec(text)[1], text]);
  const root = folder({
    ...Object.fromEntries(sources),
    'package.json': blocksIn('docs/plugins.md', 'json')[0],
    'tsconfig.json': read(ROOT, 'templates/plugin/tsconfig.json'),
    'node_modules/stocktake': { link: ROOT },
    'node_modules/@oclif': { link: join(ROOT, 'node_modules/@oclif') },
    'node_modules/@types': { link: join(ROOT, 'node_modules/@types') },
  });
  const node = (...words) => spawnSync(process.execPath, words, { cwd: root, encoding: 'utf8' });
  expect(node(join(ROOT, 'node_modules/typescript/bin/tsc'))).toMatchObject({
    stdout: '',
    status: 0,
  });
  expect(node('--test', '--test-reporter=tap').stdout).toMatch(/# pass [1-9]\n# fail 0/);

  const options = {
    home: homeWith({ [JSON.parse(read(root, 'package.json')).name]: root }),
    cwd: folder(),
  };
  // The first is about managing plugins, and is shown without this one.
  const [managing, ...sessions] = pages.flatMap((page) => blocksIn(page, 'console'));
  expectSession(managing, exampleOptions('docs/plugins.md'));
  expect(sessions.length).toBeGreaterThan(3);
  for (const block of sessions) {
    expectSession(block, options);
  }
}, 120_000);

describe('the recipes for many machines', () => {
  function fleet() {
    const cwd = folder({
      'tree/var/big.log': { sparse: 2e9 },
      'tree/var/same': { same: 'tree/var/big.log' },
      'hosts/': '',
    });
    shell('for host in web1 web2; do stocktake scan tree -q -o hosts/$host.jsonl.gz; done', {
      cwd,
    });
    return cwd;
  }

  describe('in DuckDB', () => {
    // It is 90 MB, which as a development dependency every install from git would download.
    needs('registry');
    test('work on snapshots', () => {
      const cwd = put(fleet(), {
        'package.json': '{}',
        'recipe.sql': blocksIn('docs/formats.md', 'sql')[0],
      });
      const run = (...words) => spawnSync(words[0], words.slice(1), { cwd, encoding: 'utf8' });
      expect(run('npm', 'install', '--ignore-scripts', '@duckdb/node-api@2.0.0-r.1').status).toBe(
        0,
      );
      const script = `import { readFileSync } from 'node:fs';
        import { DuckDBInstance } from '@duckdb/node-api';
        const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
        const result = await (await database.connect()).runAndReadAll(readFileSync('recipe.sql', 'utf8'));
        console.log(result.getRows().map(String).sort().join('\\n'));`;
      expect(run(process.execPath, '--input-type=module', '--eval', script)).toMatchObject({
        stderr: '',
        stdout: 'hosts/web1.jsonl.gz,var,2000000000\nhosts/web2.jsonl.gz,var,2000000000\n',
      });
    }, 180_000);
  });

  test('in jq work on snapshots', () => {
    const cwd = fleet();
    const recipes = blocksIn('docs/formats.md', 'sh').filter((block) => block.includes('jq'));
    expect(recipes).toHaveLength(2);
    for (const recipe of recipes) {
      expect(shell(recipe, { cwd })).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('2000000000'),
      });
    }
  });
});

test("the crontab's line saves a snapshot", () => {
  const line = /^[\d* ]+(.*)/m.exec(blocksIn('docs/growth.md', 'crontab')[0])[1];
  const options = { cwd: folder({ 'var/a': 1 }), home: folder() };
  expect(shell(line.replaceAll('/var', 'var'), options)).toMatchObject({
    code: 0,
    stdout: '',
    stderr: '',
  });
  expect(shell('stocktake history var --json', options).json.snapshots).toHaveLength(1);
});

test('every link between pages leads somewhere', () => {
  for (const page of [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ]) {
    for (const [, target] of read(ROOT, page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`).toBe(true);
    }
  }
});
