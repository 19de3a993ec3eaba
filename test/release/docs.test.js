import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, many, put, read } from '../support/files.js';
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

needs('linux');

function expectSession(block, options) {
  for (const [, line, shown] of linesOf(block))
    expect(steady(outputOf(line, options)), line).toBe(steady(shown));
}

test.each(Object.keys(EXAMPLE_FILES))('the output on %s is real', (page) => {
  const options = exampleOptions(page);
  const sessions = blocksIn(page, 'console');
  expect(sessions.length).toBeGreaterThan(0);
  for (const block of sessions) expectSession(block, options);
});

test("the README's output is real, and its commands work", () => {
  const cwd = folder({
    ...many(40, (index) => [`app/uploads/2025/${index}.jpg`, { sparse: 2e6 + index }]),
    'app/var/log/api.log': { sparse: 140e6 },
    'app/var/db.sqlite': { sparse: 310e6 },
    'app/ci.yml':
      '# yaml-language-server: $schema=ci.schema.json\njobs:\n  build:\n    step:\n      - run: npm test\n',
    'app/ci.schema.json':
      '{"properties": {"jobs": {"additionalProperties": {"properties": {"steps": {}}, "required": ["steps"]}}}}',
  });
  const options = { cwd, home: folder(), env: { TERMINAL_WIDTH: '80', SHELL: '/bin/bash' } };
  expect(
    shell('stocktake scan app -q -o monday.jsonl.gz && mv app/uploads app/media', options).code,
  ).toBe(0);
  put(cwd, {
    'app/var/log/api.log': { sparse: 2.2e9 },
    ...many(1200, (index) => [`app/cache/${index % 16}/${index}`, { sparse: 50_000 }]),
  });

  const sessions = blocksIn('README.md', 'console');
  expect(sessions.length).toBeGreaterThan(0);
  for (const block of sessions) expectSession(block, options);
  const commands = blocksIn('README.md', 'sh')
    .join('')
    .split('\n')
    .filter((line) => line.startsWith('stocktake '));
  expect(commands.length).toBeGreaterThan(3);
  for (const line of commands)
    expect(shell(line, options), line).toMatchObject({ code: 0, stderr: '' });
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
  for (const block of sessions) expectSession(block, options);
}, 120_000);

describe('the jq recipes', () => {
  needs('jq');

  test('work on snapshots', () => {
    const cwd = folder({ 'tree/big.log': { sparse: 2e9 }, 'hosts/': '' });
    shell('for host in web1 web2; do stocktake scan tree -q -o hosts/$host.jsonl.gz; done', {
      cwd,
    });
    const recipes = blocksIn('docs/formats.md', 'sh').filter((block) => block.includes('jq'));
    expect(recipes).toHaveLength(2);
    for (const recipe of recipes)
      expect(shell(recipe, { cwd })).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('2000000000'),
      });
  });
});

test('every link between pages leads somewhere', () => {
  for (const page of [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ]) {
    for (const [, target] of read(ROOT, page).matchAll(/\]\((?!https?:|#)([^)#]+)/g))
      expect(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`).toBe(true);
  }
});
