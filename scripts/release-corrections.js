// Where a release was wrong, and this checkout is meant to differ from it.
//
// `why`      What is right.
// `line`     It must give another result than the release gave, and the exit code `code`. It runs in
//            the first seeded folder of release-cases.js.
// `files`    Optional: texts by path. The line then runs in a new folder that holds only these.
// `excuses`  Optional, for a correction that shows in other lines too, beside this release or an older
//            one. In the lines that match `lines`, the differences that match `places` are passed over:
//            { lines: /--by=dir/, places: /^\/stdout\/rows/ }

const OF_964D59F = [
  {
    why: 'braces in a glob',
    line: 'validate new/src/second.dat --type=yaml --forbid=*.{dat,key} --json',
    code: 2,
  },
  { why: 'a glob from the working folder', line: 'scan new --exclude=new/src --json', code: 0 },
  {
    why: 'the output is hidden from the run',
    line: 'validate OUT --forbid=*.tmp -o OUT/v.json',
    code: 0,
  },
  {
    why: 'an input is not overwritten',
    line: 'validate OUT/settings.toml --format=json -o OUT/settings.toml',
    code: 2,
  },
  {
    why: 'a schema that could not be applied is no pass',
    line: 'validate settings.toml --schema=remote-schema --json',
    code: 1,
  },
  {
    why: 'a template is counted, and is no warning',
    line: 'validate template.yaml --strict --json',
    code: 0,
  },
  { why: 'a file can be scanned', line: 'scan schema --json', code: 0 },
  { why: 'a folder inside another counts once', line: 'report new new/src --json', code: 0 },
  { why: 'lines of code are source code', line: 'report new --lines --format=markdown', code: 0 },
  { why: 'a .gz name is gzipped', line: 'validate settings.toml -o OUT/v.sarif.gz', code: 0 },
];

const OF_CB1966E = [
  {
    why: 'a catalog\'s "!(config)" rules out that name alone',
    files: {
      catalog: '{"schemas": [{"url": "form", "fileMatch": [".forms/!(config).yml"]}]}',
      form: '{"required": ["body"]}',
      '.forms/config-bug.yml': 'name: Bug\n',
    },
    line: 'validate --catalog=catalog --json',
    code: 2,
  },
  {
    why: 'a copy in a cache is not the one to keep',
    files: { '.cache/a': 'same', z: 'same' },
    line: 'report --by=duplicates --json',
    code: 0,
  },
  {
    why: 'a filter does not make a project reclaimable',
    files: { 'app/pyvenv.cfg': 'x', 'app/main.py': 'x' },
    line: 'report --by=reclaimable --exclude=*.py --json',
    code: 0,
  },
  {
    why: 'every --config applies',
    files: { 'a.toml': '[validate]\nforbid = ["*.key"]', 'b.toml': '', 'x.key': '' },
    line: 'validate --config=a.toml --config=b.toml --json',
    code: 2,
  },
  {
    why: 'a policy that is not in force is no pass',
    files: { 'a.toml': '[validate]\nforbd = ["*.key"]' },
    line: 'validate --config=a.toml --json',
    code: 1,
  },
  {
    why: 'a document that checks nothing is no schema',
    files: { 'a.json': '{}', crd: '{"kind": "CustomResourceDefinition"}' },
    line: 'validate a.json --schema=crd --json',
    code: 2,
  },
  {
    why: 'a rule for folders is no pass without one',
    files: { 'a.json': '{}' },
    line: 'validate a.json --require=LICENSE --json',
    code: 1,
  },
  {
    why: 'an idle glob fails under --strict',
    files: { 'a.json': '{}' },
    line: 'validate --naming=*.ts=kebab-case --strict --json',
    code: 2,
  },
];

/** By released commit. */
export const CORRECTIONS = { '964d59f': OF_964D59F, cb1966e: OF_CB1966E };
