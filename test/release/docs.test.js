import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { repository } from '../support/git.js';
import {
  blocksIn,
  EXAMPLE_FILES,
  exampleOptions,
  linesOf,
  outputOf,
  PAGES,
  steady,
  UNGUARDED,
} from '../support/manual.js';
import { needs } from '../support/needs.js';
import { homeWith } from '../support/plugin.js';
import { ROOT, shell } from '../support/run.js';

needs('linux', 'git', 'jq');

const GUARD_GUIDE = 'docs/guides/guard-a-repository.md';
const PLUGIN_GUIDE = 'docs/guides/write-a-plugin.md';
const SDK_PAGES = ['docs/reference/hooks.md', 'docs/reference/sdk.md'];

/** The code on these pages, by the file name in the first line of each block. */
function readSources(pages) {
  const blocks = pages.flatMap((page) => [...blocksIn(page, 'ts'), ...blocksIn(page, 'js')]);
  return Object.fromEntries(blocks.map((text) => [/^\/\/ (\S+)/.exec(text)[1], text]));
}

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

test('every page that shows output is tested', () => {
  const tested = [...Object.keys(EXAMPLE_FILES), GUARD_GUIDE, PLUGIN_GUIDE, ...SDK_PAGES];
  const showing = PAGES.filter((page) => blocksIn(page, 'console').length > 0);
  expect(showing.sort()).toEqual(tested.sort());
});

test('the guide to guarding a repository can be followed', () => {
  const options = { cwd: repository(UNGUARDED), home: folder() };
  const [withoutRules, ...withRules] = blocksIn(GUARD_GUIDE, 'console');
  expectSession(withoutRules, options);

  put(options.cwd, { 'stocktake.config.toml': blocksIn(GUARD_GUIDE, 'toml')[0] });
  for (const block of withRules) {
    expectSession(block, options);
  }
});

test('the guide to writing a plugin can be followed', () => {
  const [parent, home] = [folder(), folder()];
  const [creating, ...sessions] = blocksIn(PLUGIN_GUIDE, 'console');
  expectSession(creating, { cwd: parent, home });

  // The links stand in for "npm install", which needs the registry.
  const cwd = put(join(parent, 'audit'), {
    ...readSources([PLUGIN_GUIDE]),
    'node_modules/.bin/tsc': { link: join(ROOT, 'node_modules/typescript/bin/tsc') },
    'node_modules/@types': { link: join(ROOT, 'node_modules/@types') },
  });
  const options = { cwd, home, env: { npm_config_update_notifier: 'false' } };
  expect(shell('npm test && stocktake plugins link', options)).toMatchObject({ code: 0 });
  for (const block of sessions) {
    expectSession(block, options);
  }
}, 120_000);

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
  const root = folder({
    ...readSources(SDK_PAGES),
    'package.json': blocksIn('docs/reference/plugins.md', 'json')[0],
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
  const sessions = SDK_PAGES.flatMap((page) => blocksIn(page, 'console'));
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
        'recipe.sql': blocksIn('docs/reference/formats.md', 'sql')[0],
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
    const recipes = blocksIn('docs/reference/formats.md', 'sh').filter((block) =>
      block.includes('jq'),
    );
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
  const line = /^[\d* ]+(.*)/m.exec(blocksIn('docs/guides/watch-growth.md', 'crontab')[0])[1];
  const options = { cwd: folder({ 'var/a': 1 }), home: folder() };
  expect(shell(line.replaceAll('/var', 'var'), options)).toMatchObject({
    code: 0,
    stdout: '',
    stderr: '',
  });
  expect(shell('stocktake history var --json', options).json.snapshots).toHaveLength(1);
});

const readProse = (page) => read(ROOT, page).replace(/^```[^]*?^```/gm, '');

/** The anchors that GitHub gives the headings of a page. */
function readAnchors(page) {
  return Array.from(readProse(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function readLinks(page) {
  const links = readProse(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
  return Array.from(links, ([text, path, anchor]) => ({
    text,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

function leadsSomewhere({ target, anchor }) {
  return existsSync(join(ROOT, target)) && (!anchor || readAnchors(target).includes(anchor));
}

test.each(PAGES)('every link on %s leads somewhere', (page) => {
  const broken = readLinks(page).filter((link) => !leadsSomewhere(link));
  expect(broken.map(({ text }) => text)).toEqual([]);
});

test('the README links to every page', () => {
  const targets = readLinks('README.md').map(({ target }) => target);
  expect(PAGES.filter((page) => !targets.includes(page))).toEqual(['README.md']);
});
