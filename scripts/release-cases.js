// The seeded trees and command lines on which compare-release.js runs two versions.
import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';

const FOLDERS = ['src', 'lib', 'docs', 'with space', 'é', '.hidden'];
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

/** `files` holds texts by path. */
export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Its commits are `old`, tagged v1, and then `new`. One file is not committed. */
function writeRepository(folder) {
  const root = join(folder, 'repo');
  const git = (words, date) =>
    execFileSync('git', ['-c', 'user.name=Tester', '-c', 'user.email=t@example.com', ...words], {
      cwd: root,
      env: {
        PATH: process.env.PATH,
        GIT_CONFIG_NOSYSTEM: '1',
        GIT_AUTHOR_DATE: date,
        GIT_COMMITTER_DATE: date,
      },
    });
  mkdirSync(root);
  git(['init', '--quiet', '--initial-branch=main']);

  for (const [index, tree] of ['old', 'new'].entries()) {
    git([`--work-tree=../${tree}`, 'add', '--all']);
    git(['commit', '--quiet', '--message', tree], `2020-0${2 * index + 1}-01T00:00:00Z`);
    git(['tag', `v${index + 1}`]);
  }
  git(['reset', '--quiet', '--hard']);
  writeFiles(root, { 'src/fresh.js': 'run();\n' });
}

/** Writes `old` and `new`, two trees that have most of their files in common. `server` is our own. */
export function writeWorkspace(folder, seed, server) {
  const list = fc.sample(files, { seed, numRuns: 90 });
  writeTree(join(folder, 'old'), list.slice(0, 70));
  writeTree(join(folder, 'new'), list.slice(15));
  writeFileSync(join(folder, 'schema'), JSON.stringify(SCHEMA));
  writeFileSync(join(folder, 'remote-schema'), `{"$ref": "${server}/missing.json"}`);
  writeFileSync(join(folder, 'template.yaml'), 'name: {{ .Values.name }}\n');
  writeFileSync(join(folder, 'settings.toml'), '[scan]\ntop = 2\nexclude = ["*.md"]\n');
  writeFiles(folder, {
    list: 'new/first.dat\nold/src\n',
    'builds/web/package.json': '{}',
    'builds/web/node_modules/a/index.js': 'run();\n'.repeat(900),
    'builds/tool/Cargo.toml': '',
    'builds/tool/target/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n',
    'builds/script/__pycache__/a.pyc': 'x'.repeat(5000),
  });
  writeRepository(folder);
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
function sampleLines(seed) {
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
const FIXED_LINES = [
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

const LATER_SCAN_FLAGS = [
  '--include=*.js',
  '--exclude=*.{md,log}',
  '--exclude-from=new/.gitignore',
  '--exclude-caches',
  '--disk-usage',
  '--cache --lines',
  '--duplicates',
  '-L',
  '-x',
];
const COMPARISONS = [
  'repo --since=v1',
  'repo --since=main...',
  'repo --since=2020-02-15',
  'new old/src',
  'new/src new/lib',
  'old.jsonl.gz --against=new',
];
const TRENDS = ['repo', 'repo --since=v1', 'repo --points=2', 'old new', 'old.jsonl.gz new'];

/** What came after the first release: git, trends, several paths, and more views and filters. */
function sampleLaterLines(seed) {
  const sample = (numRuns, ...parts) => fc.sample(line(...parts), { seed, numRuns });
  return [
    ...sample(
      5,
      one('scan'),
      one('new', 'new old', 'new/src old/first.dat', 'new new/src'),
      some(LATER_SCAN_FLAGS),
      one('--json', '--json -o OUT/s.jsonl'),
    ),
    ...sample(
      10,
      one('report'),
      one(...COMPARISONS),
      one(...VIEWS, '--by=owner'),
      some(REPORT_FLAGS),
      one('--json', '--json -o OUT/r.csv'),
    ),
    ...sample(
      4,
      one('report --trend'),
      one(...TRENDS),
      one('', '--by=ext', '--by=language', '--depth=2'),
      some(['--lines', '--top=2', '--under=src']),
      one('--json', '--json -o OUT/r.csv'),
    ),
  ];
}

const LATER_FIXED_LINES = [
  'report builds --by=reclaimable --json',
  'report builds --json',
  'report new --by=owner --json',
  'report repo --against=git:v1 --json',
  'report repo --since=nowhere --json',
  'report new --since=last --json',
  'scan --files-from=list --json',
  'scan builds --exclude-caches --json',
  'validate repo --changed-since=v1 --json',
  'validate repo --baseline=git:v1 --max-growth=1B --json',
  'validate new --format=github',
  'history new --json',
  'history prune --all --json',
];

/**
 * The newest last. The oldest needs few trees, as the newest has been held to it. `storesAll` says that
 * it stores all that release-stored.js asks for.
 */
export const RELEASES = [
  { commit: '964d59f', trees: 1, sampleLines, fixedLines: FIXED_LINES, storesAll: false },
  {
    commit: 'cb1966e',
    trees: 3,
    sampleLines: (seed) => [...sampleLines(seed), ...sampleLaterLines(seed)],
    fixedLines: [...FIXED_LINES, ...LATER_FIXED_LINES],
    storesAll: true,
  },
];
