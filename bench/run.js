// npm run bench [-- SECTION...]. It needs about 8 GB and 1.6 million inodes in the temporary folder.
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../scripts/project.js';
import { findBrowser, openBrowser } from '../scripts/browser.js';
import { costlyDocuments, documents } from './documents.js';
import { bigTree, built, fillWide, largeFiles, sourceCode, wideFolder } from './inputs.js';
import {
  WORK,
  has,
  peakMegabytes,
  race,
  run,
  show,
  showRatio,
  stocktake,
  totalPeakMegabytes,
} from './measure.js';

function snapshots() {
  const { whole } = bigTree();
  const folder = built('snapshots', (into) => {
    run(stocktake('scan', whole, '-q', '-o', join(into, 'old.jsonl')));
    // In the newer one, one file in a hundred has grown, and a folder of 100,000 entries has a new name.
    const lines = readFileSync(join(into, 'old.jsonl'), 'utf8').split('\n');
    const changed = lines.map((line, index) =>
      (index % 100 ? line : line.replace('"file","size":', '$&1')).replace(
        /^\{"path":"b\/9/,
        '$&x',
      ),
    );
    writeFileSync(join(into, 'new.jsonl'), changed.join('\n'));
  });
  return [join(folder, 'old.jsonl'), join(folder, 'new.jsonl')];
}

/** The hardest partners for `older`: every file has grown, and everything has moved. */
function upheavals(older) {
  const edits = {
    'every file grew': (line) => line.replace('"file","size":', '$&1'),
    'everything moved': (line) => line.replace(/^\{"path":"[ab]/, '$&x'),
  };
  const folder = built('upheavals', (into) => {
    const lines = readFileSync(older, 'utf8').split('\n');
    for (const [name, edit] of Object.entries(edits)) {
      writeFileSync(join(into, name), lines.map(edit).join('\n'));
    }
  });
  return Object.keys(edits).map((name) => [name, join(folder, name)]);
}

const SECTIONS = {
  start() {
    mkdirSync(join(WORK, 'empty'), { recursive: true });
    const lines = [
      ['--version'],
      ['--help'],
      ['scan', 'empty'],
      ['report', 'empty'],
      ['validate', 'empty'],
      ['config', 'show'],
      ['help'],
      ['__complete', ''],
      ['__complete', 'report', '--'],
      ['__complete', 'report', '--by', ''],
    ];
    const [bare, ...ours] = race(
      [[process.execPath, '-e', '0'], ...lines.map((words) => stocktake(...words))],
      61,
    );
    for (const [index, words] of lines.entries()) {
      const most = words[0] === '__complete' ? 1.3 : undefined;
      showRatio(
        `${words.map((word) => word || "''").join(' ')} / node -e 0`,
        ours[index],
        bare,
        most,
      );
    }
  },

  everyday() {
    if (!['gdu', 'cloc', 'jdupes'].every(has)) {
      return;
    }
    const scan = (...words) => stocktake('scan', ...words, '--json');
    const [ours, du, gdu] = race(
      [scan('/usr'), ['du', '-s', '/usr'], ['gdu', '-n', '-p', '/usr']],
      21,
    );
    showRatio('/usr: scan / du -s', ours, du, 1);
    showRatio('/usr: scan / gdu -n -p', ours, gdu, 0.85);

    const jobs = [
      ['/usr/include', '--lines', ['cloc', '--quiet', '--skip-uniqueness'], 3, 0.1],
      ['/usr/share', '--duplicates', ['jdupes', '-rq'], 11, 1],
    ];
    for (const [tree, flag, peer, rounds, goal] of jobs) {
      showRatio(
        `${tree}: ${flag} / ${peer[0]}`,
        ...race([scan(tree, flag), [...peer, tree]], rounds),
        goal,
      );
      showRatio(
        `${tree}: the same with --cache / a plain scan`,
        ...race([scan(tree, flag, '--cache'), scan(tree)], 15),
        1.6,
      );
    }

    const { BENCH_PROJECT: project, BENCH_CATALOG: catalog } = process.env;
    if (!project || !catalog) {
      console.log(
        '  (skipped: set BENCH_PROJECT to a repository, and BENCH_CATALOG to a catalog of local schemas)',
      );
      return;
    }
    const validate = (...words) => stocktake('validate', resolve(project), ...words);
    const [bare, whole, syntax] = race(
      [
        [process.execPath, '-e', '0'],
        validate('--catalog', resolve(catalog)),
        validate('--schema', 'none'),
      ],
      21,
    );
    showRatio(`${basename(project)}: validate / node -e 0`, whole, bare, 10);
    showRatio('the same, for syntax alone', syntax, bare);
  },

  scan() {
    const { half } = bigTree();
    if (!has('gdu')) {
      return;
    }
    const [summary, du, gdu, snapshot, gduExport] = race(
      [
        stocktake('scan', half, '--json'),
        ['du', '-s', half],
        ['gdu', '-n', '-p', half],
        stocktake('scan', half, '-o', 'out.jsonl'),
        ['gdu', '-p', '-o', 'out.json', half],
      ],
      9,
    );
    showRatio('500,000 entries: scan --json / du -s', summary, du, 1.25);
    showRatio('500,000 entries: scan --json / gdu -n -p', summary, gdu, 1);
    showRatio('500,000 entries: scan -o / gdu -o', snapshot, gduExport, 1);
  },

  scale() {
    const { whole, tenth } = bigTree();
    const trees = {
      '100,000 entries': tenth,
      '1,000,000 entries': whole,
      'one folder of 500,000': wideFolder(),
    };
    for (const [name, tree] of Object.entries(trees)) {
      showRatio(
        `${name}: scan --json / du -s`,
        ...race([stocktake('scan', tree, '--json'), ['du', '-s', tree]], 3),
      );
      show(
        `${name}: peak memory of scan --json`,
        peakMegabytes(stocktake('scan', tree, '--json')),
        ' MB',
        150,
      );
    }
    show(
      '1,000,000 entries: peak memory of scan -o .gz',
      peakMegabytes(stocktake('scan', whole, '-o', 'out.jsonl.gz')),
      ' MB',
      400,
    );
  },

  async report() {
    const [older, newer] = snapshots();
    const [overview, diff] = [
      stocktake('report', older),
      stocktake('report', newer, '--against', older),
    ];
    const [parse, ...ours] = race(
      [[process.execPath, join(ROOT, 'bench', 'parse-lines.js'), older], overview, diff],
      5,
    );
    showRatio('1,000,000 entries: report / parsing the lines', ours[0], parse, 2);
    showRatio('1,000,000 entries: --against / parsing one', ours[1], parse, 4);
    show('peak memory of report', peakMegabytes(overview), ' MB', 400);
    show('peak memory of --against', peakMegabytes(diff), ' MB', 400);
    for (const [name, path] of upheavals(older)) {
      for (const flags of [[], ['--by', 'file'], ['-o', 'page.html']]) {
        const peak = peakMegabytes(stocktake('report', path, '--against', older, ...flags));
        show(['the same,', name, ...flags].join(' '), peak, ' MB', 400);
      }
    }
    for (const name of ['rows.csv', 'rows.json']) {
      const peak = peakMegabytes([...overview, '--by', 'file', '-o', name]);
      show(`peak memory of every file in ${name}`, peak, ' MB', 400);
    }
    run([...overview, '-o', 'page.html']);
    show('size of the HTML page', statSync(join(WORK, 'page.html')).size / 1e6, ' MB', 5);
    if (!findBrowser()) {
      return;
    }
    const browser = await openBrowser();
    const page = await browser.newPage();
    const started = performance.now();
    await page.goto(pathToFileURL(join(WORK, 'page.html')).href);
    await page.evaluate(
      'new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))',
    );
    show('time until it is painted', (performance.now() - started) / 1000, ' s', 2);
    await browser.close();
  },

  git() {
    const origin = process.env.BENCH_REPOSITORY;
    if (!origin) {
      console.log('  (skipped: set BENCH_REPOSITORY to a clone of a few thousand files)');
      return;
    }
    const clone = built(`git-${basename(origin)}`, (into) =>
      run(['git', 'clone', '-q', resolve(origin), into]),
    );
    const git = (...words) => ['git', '-C', clone, ...words];
    const trend = stocktake('report', clone, '--trend', '--points', '50', '--lines', '--json');
    run(git('checkout', '-q', 'origin/HEAD'));
    const commits = JSON.parse(run(trend).stdout).points.map(({ commit }) => commit);
    // As after any use of git, the index no longer has to doubt the files that were just written.
    run(['sleep', '1']);
    run(git('status'));
    const [scan, ...ours] = race(
      [
        stocktake('scan', clone, '--gitignore'),
        stocktake('report', clone, '--since', commits.at(-2)),
        stocktake('report', clone, '--since', commits[25]),
      ],
      15,
    );
    showRatio('--since a recent commit / scan --gitignore', ours[0], scan, 1.5);
    showRatio('--since the middle of its history / the same', ours[1], scan, 1.5);

    const seconds = (command) => run(command).seconds;
    const byHand = commits
      .flatMap((commit) => [
        git('checkout', '-q', commit),
        stocktake('scan', clone, '--gitignore', '--lines', '--json'),
      ])
      .reduce((sum, command) => sum + seconds(command), 0);
    const [times] = race([trend], 3);
    showRatio(
      'a trend of 50 with --lines / 50 checkouts and scans',
      times,
      times.map(() => byHand),
      0.1,
    );
  },

  browse() {
    if (!has('gdu')) {
      return;
    }
    const drive = (...words) =>
      JSON.parse(run(['python3', join(ROOT, 'bench', 'browse.py'), ...words]).stdout);
    // The line of tabs is drawn without "scanning" once the scan has ended.
    const ours = (tree, keys) =>
      drive(
        'q.{0,12}quit',
        'Reclaimable[^s]*\\x1b\\[\\d+;1H|Reclaimable[^s]*$',
        keys,
        ...stocktake('browse', tree),
      );
    const { whole } = bigTree();
    const [big, gdu] = [
      ours(whole, 'jkl\rjnCMsah\tjn/a'),
      drive('.', 'Sorting by', '', 'gdu', whole),
    ];
    show('1,000,000 entries: the first frame', big.first, ' s', 0.5);
    show('the slowest key', big.slowest * 1000, ' ms', 50);
    show(
      'peak memory / that of gdu',
      big.peak / gdu.peak,
      'x',
      1,
      `${big.peak.toFixed(0)} MB / ${gdu.peak.toFixed(0)} MB`,
    );
    const wide = built('browse-wide', (into) => fillWide(join(into, 'mail'), 100_000));
    show(
      'a folder of 100,000: the slowest key',
      ours(wide, 'ljGgnCMsa /e-12\rh').slowest * 1000,
      ' ms',
      50,
    );
  },

  lines() {
    const tree = sourceCode();
    if (!has('cloc')) {
      return;
    }
    showRatio(
      '120 MB: scan --lines / cloc --skip-uniqueness',
      ...race(
        [
          stocktake('scan', tree, '--lines', '--json'),
          ['cloc', '--quiet', '--skip-uniqueness', tree],
        ],
        1,
      ),
      0.11,
    );
  },

  duplicates() {
    if (!has('jdupes')) {
      return;
    }
    const large = largeFiles();
    const ours = (tree) => stocktake('scan', tree, '--duplicates', '--json');
    const rivals = (tree) => [ours(tree), ['jdupes', '-rq', tree]];
    const [summary, jdupes, snapshot] = race(
      [...rivals('/usr'), [...ours('/usr'), '-o', 'out.jsonl']],
      15,
    );
    showRatio('/usr: --duplicates / jdupes -r', summary, jdupes, 1);
    showRatio('/usr: the same, writing a snapshot too', snapshot, jdupes);
    show('/usr: peak memory of --duplicates', peakMegabytes(ours('/usr')), ' MB');
    showRatio('6 GB of large files: --duplicates / jdupes -r', ...race(rivals(large), 9), 1);
    if (!has('vmtouch')) {
      return;
    }
    showRatio(
      'the same, read from disk',
      ...race(rivals(large), 9, { before: ['vmtouch', '-qe', large] }),
      1,
    );
  },

  async validate() {
    const at = (name) => join(documents(), name);
    const ajv = [
      process.execPath,
      join(ROOT, 'node_modules', 'ajv-cli', 'dist', 'index.js'),
      '--strict=false',
      '-s',
      at('schema.json'),
      '-d',
    ];
    const ours = (path) => stocktake('validate', at(path), '--schema', at('schema.json'));
    showRatio(
      'one file, 100 kB schema: validate / ajv-cli',
      ...race([ours('many/0.yml'), [...ajv, at('many/0.yml')]], 21),
      1,
    );
    showRatio(
      '2,000 files: validate / ajv-cli',
      ...race([ours('many'), [...ajv, at('many/*.yml')]], 7),
      1,
    );
    for (const [name, exitCode] of [
      ['map-N.yaml', 0],
      ['faulty-N.yaml', 2],
      ['lock-N.json', 0],
    ]) {
      const commands = [10, 1].map((megabytes) =>
        stocktake('validate', at(name.replace('N', megabytes))),
      );
      showRatio(`${name}: 10 MB / 1 MB`, ...race(commands, 3, { expected: exitCode }), 10);
    }

    const [toml, numbers, strings] = ['tables.toml', 'numbers.json', 'strings.json'].map((name) =>
      join(costlyDocuments(), name),
    );
    const showPeak = (label, peak, peer, most) =>
      show(label, peak, ' MB', most, `${(peak / peer).toFixed(2)}x of ${peer.toFixed(0)} MB`);
    const tomllib = 'import sys, tomllib; tomllib.load(open(sys.argv[1], "rb"))';
    showPeak(
      "5 MB of TOML: peak memory, beside Python's tomllib",
      await totalPeakMegabytes(stocktake('validate', toml)),
      await totalPeakMegabytes(['python3', '-c', tomllib, toml]),
      300,
    );
    showPeak(
      '500,000 schema errors: peak memory, beside ajv-cli',
      await totalPeakMegabytes(stocktake('validate', numbers, '--schema', strings), 2),
      await totalPeakMegabytes(
        [...ajv.slice(0, 3), '--all-errors', '--errors=line', '-s', strings, '-d', numbers],
        1,
      ),
      400,
    );
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
console.log(
  `Node.js ${process.version}, ${availableParallelism()} cores (${cpus()[0]?.model}), inputs in ${WORK}`,
);
for (const name of wanted) {
  if (!Object.hasOwn(SECTIONS, name)) {
    throw new Error(`the sections are: ${Object.keys(SECTIONS).join(', ')}`);
  }
  console.log(name);
  await SECTIONS[name]();
}
