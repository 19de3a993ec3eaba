// A gate that cannot do its job fails.
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { commit, git, repository } from '../support/git.js';
import { needs } from '../support/needs.js';
import { homeWith, plugin } from '../support/plugin.js';
import { shell, start, stocktake } from '../support/run.js';
import { serve } from '../support/server.js';

const SCHEMA = '{"properties": {"port": {"type": "integer"}}}';

/** The exit code, the findings as `path rule`, and the errors as text. */
function verdict(cwd, line, options) {
  const words = ['validate', '--json', ...line.split(' ').filter(Boolean)];
  const { code, json } = stocktake(words, { cwd, ...options });
  expect(json.ok).toBe(code === 0);
  const found = json.findings.map(({ path, rule }) => `${path} ${rule}`);
  const errors = json.errors.map(({ message, hint }) => `${message}; ${hint}`).join('\n');
  return { code, found, errors };
}

const PASSES = { code: 0, found: [], errors: '' };
const finds = (...found) => ({ code: 2, found, errors: '' });
const cannot = (why) => ({ code: 1, found: [], errors: expect.stringMatching(why) });

describe('growth', () => {
  needs('posix');
  const GATE = '--baseline S --max-growth 1kB';
  function grown(scan) {
    const cwd = folder({ 'a/x': 10, 'a/link': { link: '../b' }, 'b/big': 900_000 });
    expect(shell(`stocktake scan ${scan}`, { cwd }).code).toBe(0);
    return put(cwd, { 'a/new': 200_000 });
  }

  test.each(['a b -o S', './a/ b/big -o S', '"$PWD/a" "$PWD/b" -o S', 'a --disk-usage --json > S'])(
    'is found against "scan %s"',
    (scan) => {
      const cwd = grown(scan);
      expect(verdict(cwd, `a ${GATE}`)).toEqual(finds('a max-growth'));
      rmSync(join(cwd, 'a/new'));
      expect(verdict(cwd, `a ${GATE}`)).toEqual(PASSES);
    },
  );

  test('is the same to report, which leaves out the paths that are not named', () => {
    const { json } = stocktake(['report', 'a', '--against', 'S', '--json'], {
      cwd: grown('a b -o S'),
    });
    expect([json.totals.bytes_delta, json.rows.map(({ name }) => name)]).toEqual([
      200_000,
      ['a/new'],
    ]);
  });

  test.each([
    ['a -L -o S', /--follow-links/],
    ['a -L --json > S', /--follow-links/],
    ['. -o S', /only a part/],
    ['. --json > S', /only a part/],
    ['a b --json > S', /several paths/],
    ['b/big b -o S', /other paths/],
  ])('cannot be measured against "scan %s", and report says so too', (scan, why) => {
    const cwd = grown(scan);
    expect(verdict(cwd, `a ${GATE}`)).toEqual(cannot(why));
    const report = stocktake(['report', 'a', '--against', 'S', '--by', 'ext'], { cwd });
    expect(report).toMatchObject({ code: 0, stderr: expect.stringMatching(why) });
  });

  test('does not hide behind a path that is gone, or behind another working folder', () => {
    const cwd = grown('a b -o S');
    expect(verdict(join(cwd, 'a'), '--baseline ../S --max-growth 1kB')).toEqual(
      cannot(/other paths/),
    );
    rmSync(join(cwd, 'b'), { recursive: true });
    expect(verdict(cwd, `a ${GATE} --skip-rule broken-symlink`)).toEqual(
      cannot(/"b", which is not here/),
    );
  });

  test('does not hide behind the whole in another checkout, or behind another of the folders', () => {
    const elsewhere = folder({ S: read(grown('. -o S'), 'S'), 'a/new': 200_000 });
    expect(verdict(elsewhere, `a ${GATE}`)).toEqual(cannot(/only a part/));
    expect(verdict(grown('b -o S'), `a b ${GATE}`)).toEqual(
      cannot(/"a" .* of "b" alone.*scan a b -o/),
    );
  });

  test('does not hide in a folder that cannot be read', () => {
    const cwd = folder({ '.gitignore': 'data', 'data/x': 1 });
    stocktake(['scan', '-o', 'S'], { cwd });
    chmodSync(join(cwd, 'data'), 0);
    expect(verdict(cwd, GATE, { unprivileged: true })).toEqual(cannot(/could not be read/));
  });

  test.each([GATE, '--require LICENSE'])('%s is no pass where only files are named', (flags) => {
    const cwd = put(grown('a -o S'), { 'ok.json': '{}' });
    expect(verdict(cwd, `ok.json ${flags}`)).toEqual(cannot(/applies only to a folder/));
  });
});

describe('a tracked file that a pattern ignores', () => {
  needs('posix', 'git');
  const WITHOUT_GIT = { env: { PATH: '/nonexistent' } };
  const withIgnored = () => put(repository({ 'local.json': '{' }), { '.gitignore': 'local.json' });

  test('is checked', () => {
    expect(verdict(withIgnored(), '')).toEqual(finds('local.json syntax'));
  });

  test('fails the run where git is missing, and is a warning to a scan', () => {
    const cwd = withIgnored();
    expect(verdict(cwd, '', WITHOUT_GIT)).toEqual(cannot(/git is not installed; install git/));
    expect(stocktake(['scan', '--gitignore'], { cwd, ...WITHOUT_GIT })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('git is not installed'),
    });
  });

  test("fails it where git distrusts a repository, also a nested one, with git's cure", () => {
    const cwd = folder();
    git(cwd, ['clone', '--quiet', withIgnored(), 'inner']);
    put(cwd, { 'inner/.gitignore': 'local.json' });
    const distrusted = { env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } };
    for (const path of ['.', 'inner']) {
      expect(verdict(cwd, path, distrusted)).toEqual(cannot(/dubious ownership.*safe\.directory/));
    }
  });

  test('fails it in a work tree that was copied away from its repository', () => {
    const cwd = folder({
      '.git': 'gitdir: ../gone',
      '.gitignore': 'local.json',
      'local.json': '{',
    });
    expect(verdict(cwd, '')).toEqual(cannot(/"\.\.\/gone", which is not there/));
  });

  test('needs no git where nothing is ignored that would be checked', () => {
    const cwd = put(repository({ '.gitignore': 'dist\nnode_modules' }), {
      'dist/a.json': '{',
      'node_modules/b.json': '{',
    });
    expect(verdict(cwd, '--exclude dist', WITHOUT_GIT)).toEqual(PASSES);
  });
});

describe('--changed-since', () => {
  needs('posix', 'git');
  const SINCE = '--changed-since HEAD';

  test('looks into a submodule, at just what has changed there', () => {
    const root = repository({ 'a.json': '{}' });
    git(root, [
      'submodule',
      '--quiet',
      'add',
      repository({ 'old.json': '{', 'b.json': '{}' }),
      'sub',
    ]);
    commit(root);
    expect(verdict(root, SINCE)).toEqual(PASSES);

    put(root, { 'sub/b.json': '{', 'sub/new.json': '{' });
    const both = finds('sub/b.json syntax', 'sub/new.json syntax');
    expect(verdict(root, SINCE)).toEqual(both);
    commit(join(root, 'sub'));
    commit(root);
    expect(verdict(root, '--changed-since HEAD~1')).toEqual(both);
  });

  const REFERRING = {
    'acme.json': '{"port": "x"}',
    'own.yaml': '# yaml-language-server: $schema=top\nport: x\n',
    'legacy.json': '{',
    top: '{"$ref": "part"}',
    part: '{}',
    catalog: '{"schemas": [{"url": "top", "fileMatch": ["acme.json"]}]}',
  };

  test.each([
    ['', ['own.yaml']],
    ['--schema-for acme.json=top', ['acme.json', 'own.yaml']],
    ['--catalog catalog', ['acme.json', 'own.yaml']],
    ['acme.json --schema top', ['acme.json']],
  ])('with "%s", checks the files whose schema has changed, and no others', (flags, paths) => {
    const root = repository(REFERRING);
    const checked = () =>
      stocktake(['validate', '--json', ...`${SINCE} ${flags}`.trim().split(' ')], { cwd: root });
    expect(checked().json).toMatchObject({ ok: true, files: [] });
    put(root, { part: SCHEMA });
    expect(verdict(root, `${SINCE} ${flags}`)).toEqual(
      finds(...paths.map((path) => `${path} schema`)),
    );
  });

  test('checks a file whose schema is gone, or has been given to it by a new catalog or config', () => {
    const root = repository({
      ...REFERRING,
      'own.yaml': '',
      part: SCHEMA,
      catalog: '{"schemas": []}',
    });
    put(root, { catalog: REFERRING.catalog });
    expect(verdict(root, `${SINCE} --catalog catalog`)).toEqual(finds('acme.json schema'));
    put(root, { 'stocktake.config.toml': '[validate]\nschema-for = ["acme.json=top"]\n' });
    expect(verdict(root, SINCE)).toEqual(finds('acme.json schema'));
    commit(root);
    rmSync(join(root, 'part'));
    expect(verdict(root, SINCE).errors).toContain('part');
  });

  test("checks a file whose schema this very run renews in the project's cache", async () => {
    const routes = { '/s.json': {} };
    const { url } = await serve(routes);
    const root = repository({
      'acme.json': JSON.stringify({ $schema: `${url}/s.json`, port: 'x' }),
    });
    const words = `validate --catalog none --fetch --schema-cache .schemas ${SINCE} --json`.split(
      ' ',
    );
    const checked = async () => (await start(words, { cwd: root }).ended).json;
    await checked();
    commit(root);
    expect(await checked()).toMatchObject({ ok: true, files: [] });
    routes['/s.json'] = JSON.parse(SCHEMA);
    expect((await checked()).findings).toMatchObject([{ path: 'acme.json' }]);
  });

  test('finds a link whose target was removed, and a file that git was told not to look at', () => {
    const root = repository({
      'dir/a': 1,
      link: { link: 'dir' },
      old: { link: 'never' },
      'b.json': '{}',
    });
    git(root, ['update-index', '--assume-unchanged', 'b.json']);
    rmSync(join(root, 'dir'), { recursive: true });
    put(root, { 'b.json': '{' });
    expect(verdict(root, SINCE)).toEqual(finds('b.json syntax', 'link broken-symlink'));
  });
});

describe('a suppression', () => {
  test('of a forbidden folder accepts the files that it had, and no new one', () => {
    const cwd = folder({ 'secrets/a': 1, 'secrets/in/b': 1 });
    verdict(cwd, '--forbid secrets/ --suppress-all');
    expect(verdict(cwd, '--forbid secrets/')).toEqual(PASSES);

    rmSync(join(cwd, 'secrets/a'));
    put(cwd, { 'secrets/in/new': 1 });
    for (const flag of ['', '--prune-suppressions', '']) {
      expect(verdict(cwd, `--forbid secrets/ ${flag}`)).toEqual(finds('secrets/in/new forbid'));
    }
    expect(JSON.parse(read(cwd, 'stocktake-suppressions.json')).bounds).toEqual({
      secrets: { forbid: { 'secrets/': { contents: ['in/b'] } } },
    });
  });

  test.each([
    ['--max-file-size 1kB', 'dist/a max-file-size'],
    ['--budget dist/**=1kB', '. budget'],
    ['--baseline S --max-growth 1kB', '. max-growth'],
  ])('of %s accepts the size that it had, until pruning lowers that', (flags, finding) => {
    const cwd = folder({ 'dist/a': 1 });
    stocktake(['scan', '--include', 'dist', '-o', 'S'], { cwd });
    const at = (bytes, more = '') => verdict(put(cwd, { 'dist/a': bytes }), `${flags} ${more}`);
    at(5000, '--suppress-all');
    expect([at(5000), at(10_000), at(4000)]).toEqual([PASSES, finds(finding), PASSES]);
    at(4000, '--prune-suppressions');
    expect(at(5000)).toEqual(finds(finding));
  });

  test('of a budget that matched nothing does not accept going over it', () => {
    const cwd = folder();
    verdict(cwd, '--budget dist/**=1kB --suppress-all');
    expect(verdict(put(cwd, { 'dist/a': 5000 }), '--budget dist/**=1kB')).toEqual(
      finds('. budget'),
    );
  });

  test('that has no size still holds, says so, and gains one by pruning', () => {
    const records = { version: 1, suppressions: { big: { 'max-file-size': { '': 1 } } } };
    const cwd = folder({ big: 5000, 'stocktake-suppressions.json': JSON.stringify(records) });
    expect(stocktake(['validate', '--max-file-size', '1kB'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 suppression would accept any growth'),
    });
    verdict(cwd, '--max-file-size 1kB --prune-suppressions');
    expect(verdict(put(cwd, { big: 5001 }), '--max-file-size 1kB')).toEqual(
      finds('big max-file-size'),
    );
  });

  test.each(['--schema s', '--schema-for a.yaml=s'])(
    'of a syntax error does not stand in for %s',
    (flag) => {
      const cwd = folder({ 'a.yaml': 'a: [', s: SCHEMA });
      verdict(cwd, 'a.yaml --suppress-all');
      expect(verdict(cwd, 'a.yaml')).toEqual(PASSES);
      expect(verdict(cwd, `a.yaml ${flag}`)).toEqual(cannot(/against its schema: .* silenced/));
    },
  );
});

describe('a document that checks nothing', () => {
  const CRD = `kind: CustomResourceDefinition\nspec:\n  versions:\n    - schema: {openAPIV3Schema: ${SCHEMA}}\n`;

  test.each([
    [CRD, 'openAPIV3Schema'],
    ['openapi: 3.1.0\ncomponents: {}', '#/components/schemas/NAME'],
    [
      `$schema: http://json-schema.org/draft-07/schema#\ndefinitions: {a: ${SCHEMA}}`,
      '#/definitions/NAME',
    ],
    ['title: Mine\nport: 80', '"port"'],
    ['kind: List\nitems: [{kind: CustomResourceDefinition}]', '"kind"'],
    ['name: app\ndependencies: {}', '"name"'],
  ])('is refused as a schema: %j', (text, advice) => {
    const { code, errors } = verdict(
      folder({ 'a.json': '{}', 's.yaml': text }),
      'a.json --schema s.yaml',
    );
    expect([code, errors]).toEqual([2, expect.stringContaining(advice)]);
  });

  test('serves with the part that the refusal names, and so does one that means to accept all', () => {
    const cwd = folder({
      'a.json': '{"port": "x"}',
      'crd.yaml': CRD,
      any: '{"title": "Anything"}',
    });
    const part = 'crd.yaml#/spec/versions/0/schema/openAPIV3Schema';
    expect(verdict(cwd, `a.json --schema ${part}`)).toEqual(finds('a.json schema'));
    expect(verdict(cwd, 'a.json --schema any')).toEqual(PASSES);
  });
});

test.each(['--naming *.tsx=kebab-case', '--schema-for *.yml=s', '--type-for *.cfg=json'])(
  'a glob that matches nothing fails under --strict: %s',
  (flag) => {
    const cwd = folder({ 'a.json': '{}', s: SCHEMA });
    expect(verdict(cwd, flag)).toEqual(PASSES);
    expect(verdict(cwd, `${flag} --strict`)).toMatchObject({
      code: 2,
      errors: expect.stringContaining('no effect'),
    });
  },
);

describe('a policy', () => {
  const FORBID = '[validate]\nforbid = ["*.key"]\n';

  test('in each of several --config files applies, and the later wins', () => {
    const cwd = folder({
      'a.toml': `${FORBID}max-file-size = "1B"\n`,
      'b.toml': '[validate]\nmax-file-size = "1kB"\n',
      'tree/a.key': 10,
      'tree/big': 2000,
    });
    const both = finds('tree/a.key forbid', 'tree/big max-file-size');
    expect(verdict(cwd, 'tree --config a.toml --config b.toml')).toEqual(both);
    expect(verdict(cwd, 'tree --config - --config b.toml', { input: read(cwd, 'a.toml') })).toEqual(
      both,
    );
  });

  test.each([
    [
      'a misspelt key',
      { 'stocktake.config.toml': '[validate]\nforbd = ["*.key"]' },
      /did you mean "forbid"/,
    ],
    [
      'a misspelt table',
      { 'stocktake.config.toml': '[validat]\nforbid = ["*.key"]' },
      /did you mean "validate"/,
    ],
    ['a key outside its table', { 'stocktake.config.toml': 'forbid = ["*.key"]' }, /put it under/],
    [
      'a table in the wrong place',
      { 'stocktake.config.toml': '[tool.stocktake.validate]' },
      /"tool"/,
    ],
    [
      'a second file',
      { 'stocktake.config.toml': '', 'stocktake.config.yaml': '' },
      /keep one of them/,
    ],
    ['a broken link', { 'stocktake.config.toml': { link: 'shared/policy.toml' } }, /not there/],
  ])('that lapses for %s fails the run, and no other command', (_, files, why) => {
    const cwd = folder({ ...files, 'tree/a.key': 1 });
    expect(verdict(cwd, 'tree')).toEqual(cannot(why));
    expect(stocktake(['scan'], { cwd }).code).toBe(0);
  });

  test("does not lapse for a mistake in another command's table, or in a profile that is not in use", () => {
    const config = '[scan]\ntpo = 1\n[profiles.ci.validate]\nstrikt = true\n';
    const cwd = folder({ 'stocktake.config.toml': config, 'tree/a': 1 });
    expect(verdict(cwd, 'tree')).toEqual(PASSES);
    expect(verdict(cwd, 'tree --profile ci')).toEqual(cannot(/strikt/));
  });
});

describe('a plugin', () => {
  const rule = (id, rest = 'start() {}') => `() => [{ id: '${id}', summary: '', ${rest} }]`;
  const TOO_NEW = { peerDependencies: { stocktake: '>=99' } };
  const withPlugin = (options, files = { a: 1 }) =>
    verdict(folder(files), '', { home: homeWith({ acme: plugin('acme', options) }) });

  test.each([
    [
      'is skipped',
      { hooks: { 'stocktake:rules': rule('x') }, manifest: TOO_NEW },
      /rules .*it needs stocktake/,
    ],
    [
      'fails to give settings',
      { hooks: { 'stocktake:defaults': '() => null.x' } },
      /settings of plugin acme/,
    ],
    [
      'has a rule whose name is taken',
      { hooks: { 'stocktake:rules': rule('forbid') } },
      /"forbid" is taken/,
    ],
    [
      'fails in work that it left running',
      { hooks: { 'stocktake:rules': rule('x', 'start() { Promise.reject(new Error("late")); }') } },
      /late/,
    ],
  ])('that %s fails the run', (_, options, why) => {
    expect(withPlugin(options)).toEqual(cannot(why));
  });

  test('that ends the process does not end it with a pass', () => {
    const hooks = { 'stocktake:rules': rule('x', 'start() { process.exit(0); }') };
    expect(
      stocktake(['validate'], { home: homeWith({ acme: plugin('acme', { hooks }) }) }),
    ).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('a plugin ended the run'),
    });
  });

  test('that is skipped and has nothing to check does not', () => {
    expect(withPlugin({ commands: { hello: 'run() {}' }, manifest: TOO_NEW })).toEqual(PASSES);
  });

  test("whose flag a project's file may not set does not leave its rule idle", () => {
    const flags = 'flags: { licence: Flags.string({ projectConfig: false }) }, start() {}';
    const files = { 'stocktake.config.toml': '[validate]\nlicence = "MIT"' };
    const { code, errors } = withPlugin({ hooks: { 'stocktake:rules': rule('x', flags) } }, files);
    expect([code > 0, errors]).toEqual([
      true,
      expect.stringContaining('"licence" is not in force'),
    ]);
  });
});
