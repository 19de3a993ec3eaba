// The seeded trees and command lines on which compare-release.js runs two versions.
import { linkSync, mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';

const FOLDERS = ['src', 'lib', 'docs', 'with space', 'é', '.cache'];
const STEMS = ['index', 'Main', 'read-me', 'a.test', 'data'];
/** For each extension, the pieces that a file repeats. */
const CONTENTS = {
  '.js': ['// note\nlet a = 1;\n\n', '/* two\nlines */ f();\n'],
  '.py': ['# note\nx = 1\n', 'def f():\n\n    return 2\n'],
  '.md': ['# Title\n\nText.\n'],
  '.log': ['started\n'],
  '.BIN': ['\0\u0001'],
  '': ['plain\n'],
};
const DOCUMENTS = {
  '.json': ['{"port": 1}', '{"port": "x"}', '{"port": 1,}', '{"prot": 1, "prot": 2}'],
  '.yaml': ['port: 1\n', 'port: [1\n', 'port: high\n---\nport: 2\n', 'a: 1\n b: 2\n'],
  '.toml': ['port = 1\n', 'port = \n', 'port = 1.5\n'],
};
const SCHEMA = { properties: { port: { type: 'integer' } }, required: ['port'] };
const DAY = 86_400;

const contents = fc.oneof(
  ...Object.entries(CONTENTS).map(([extension, pieces]) =>
    fc
      .tuple(fc.constantFrom(...pieces), fc.constantFrom(0, 1, 7, 600))
      .map(([piece, count]) => [extension, piece.repeat(count)]),
  ),
  ...Object.entries(DOCUMENTS).map(([extension, texts]) =>
    fc.constantFrom(...texts).map((text) => [extension, text]),
  ),
);
const files = fc.record({
  folders: fc.array(fc.constantFrom(...FOLDERS), { maxLength: 3 }),
  stem: fc.constantFrom(...STEMS),
  content: contents,
  days: fc.constantFrom(0.5, 3, 100, 2000),
});

function writeTree(root, list) {
  const now = Math.floor(Date.now() / 1000);
  for (const { folders, stem, content, days } of list) {
    const path = join(root, ...folders, stem + content[0]);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content[1]);
    utimesSync(path, now - days * DAY, now - days * DAY);
  }
  mkdirSync(join(root, 'src'), { recursive: true });
  writeFileSync(join(root, 'first.dat'), 'linked'.repeat(900));
  linkSync(join(root, 'first.dat'), join(root, 'src', 'second.dat'));
  symlinkSync('nowhere', join(root, 'dangling'));
  writeFileSync(join(root, '.gitignore'), '*.log\n');
}

/** Writes `old` and `new`, two trees that have most of their files in common. */
export function writeWorkspace(folder, seed) {
  const list = fc.sample(files, { seed, numRuns: 90 });
  writeTree(join(folder, 'old'), list.slice(0, 70));
  writeTree(join(folder, 'new'), list.slice(15));
  writeFileSync(join(folder, 'schema'), JSON.stringify(SCHEMA));
  writeFileSync(join(folder, 'remote-schema'), '{"$ref": "http://127.0.0.1:1/s.json"}');
  writeFileSync(join(folder, 'template.yaml'), 'name: {{ .Values.name }}\n');
  writeFileSync(join(folder, 'settings.toml'), '[scan]\ntop = 2\nexclude = ["*.md"]\n');
}

/** The release writes these first, and both versions then read them. */
export const STORED = {
  'old.jsonl.gz': 'scan old --lines --duplicates -o old.jsonl.gz',
  'old.ncdu': 'report old -o old.ncdu',
  'old.json': 'report old --lines --duplicates -o old.json',
};

const SCAN_FLAGS = [
  '--lines',
  '--duplicates',
  '--gitignore',
  '--exclude=*.md',
  '--exclude=/src/lib',
  '--max-files=20',
  '--top=3',
  '-j2',
];
const REPORT_FLAGS = [
  '--top=2',
  '--top=0',
  '--depth=1',
  '--sort=name',
  '--sort=files',
  '--sort=oldest',
  '--min-size=1kB',
  '--under=src',
  '--disk-usage',
  '--modified-before=30d',
  '--exclude=*.js',
];
const VALIDATE_FLAGS = [
  '--schema=schema',
  '--schema-for=*.toml=schema',
  '--strict',
  '--exclude=docs',
  '--forbid=*.BIN',
  '--require=LICENSE',
  '--max-file-size=5kB',
  '--budget=src/**=9kB',
  '--naming=*.js=kebab-case',
  '--baseline=old.jsonl.gz --max-growth=1%',
];
const SOURCES = [
  'new',
  'old.jsonl.gz',
  'old.ncdu',
  'old.json',
  'new old.jsonl.gz',
  'new old.json',
  'new --against old',
  'new --against old.jsonl.gz',
  'new --against old.json',
];
const VIEWS = [
  '',
  ...['ext', 'language', 'dir', 'file', 'age', 'duplicates'].map((view) => `--by=${view}`),
];

const one = (...choices) => fc.constantFrom(...choices);
const some = (flags) => fc.subarray(flags, { maxLength: 3 }).map((chosen) => chosen.join(' '));
const line = (...parts) => fc.tuple(...parts).map((words) => words.filter(Boolean).join(' '));

/** In a line, `OUT` is a folder whose files are compared afterwards. */
export function linesFor(seed) {
  const sample = (numRuns, ...parts) => fc.sample(line(...parts), { seed, numRuns });
  return [
    ...sample(
      8,
      one('scan new --json'),
      some(SCAN_FLAGS),
      one('', '-o OUT/s.jsonl', '-o OUT/s.jsonl.gz'),
    ),
    ...sample(
      30,
      one('report'),
      one(...SOURCES),
      one(...VIEWS),
      some(REPORT_FLAGS),
      one('--json', '--json', '--json -o OUT/r.csv'),
    ),
    ...sample(
      10,
      one('validate new'),
      some(VALIDATE_FLAGS),
      one('--json', '--json -o OUT/v.json', '--format=sarif'),
    ),
  ];
}

/** These are run once. */
export const FIXED_LINES = [
  'scan new --json --config settings.toml',
  'report new -o OUT/export.ncdu --json',
  'config get scan.top --config settings.toml --json',
  'config set scan.top 4 --config OUT/settings.toml --json',
  'plugins --json',
  'scan missing --json',
  'scan --top x --json',
  'scna --json',
  'report schema --json',
  'validate missing.json --json',
  'validate new --schema missing --json',
];

/** Where the release was wrong. Each line must give another result today, and this exit code. */
export const CORRECTIONS = [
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
