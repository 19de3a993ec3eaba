// Builds each released commit, runs it beside this checkout, and compares their JSON, exit codes and
// stored files. Only added keys and the listed corrections may differ.
// Usage: node scripts/compare-release.js [COMMIT] [NUMBER OF TREES]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { clockAt } from '../test/support/clock.js';
import { ROOT } from './project.js';
import { RELEASES, STORED, writeFiles, writeWorkspace } from './release-cases.js';
import { CORRECTIONS } from './release-corrections.js';
import { differences, parsed, storedFile } from './release-results.js';
import { listReads, listWrites, startSchemaServer } from './release-stored.js';

const DAY = 86_400_000;
const PLUGIN_LINES = [
  ['audit tree --json', 0],
  ['audit --top 0 --json', 2],
  ['report tree --by ext --format audit-tsv', 0],
  ['validate tree --audit-depth 1 --json', 2],
];

const [onlyCommit, trees] = process.argv.slice(2);
const chosen = RELEASES.filter(({ commit }) => (onlyCommit ?? commit) === commit);
if (chosen.length === 0) {
  console.error(`${onlyCommit} is none of the releases in scripts/release-cases.js`);
  process.exit(2);
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'stocktake-release-')));
const server = await startSchemaServer();
const makeFolder = () => mkdtempSync(join(scratch, 'f'));

function buildRelease(commit) {
  const root = makeFolder();
  const archive = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync('tar', ['-x', '-C', root], { input: archive });
  execFileSync(process.execPath, ['scripts/set-up.js'], {
    cwd: root,
    stdio: ['ignore', 'ignore', 2],
  });
  return root;
}

/** A working folder, and the two versions with a home each. */
function createBench(release) {
  return {
    cwd: makeFolder(),
    released: { root: release.root, home: makeFolder() },
    current: { root: ROOT, home: makeFolder() },
    excuses: release.excuses,
  };
}

/** As after an upgrade: this checkout finds all that the release has left in its home. */
function inheritHome({ released, current }) {
  current.home = makeFolder();
  const options = { recursive: true, verbatimSymlinks: true, preserveTimestamps: true };
  cpSync(released.home, current.home, options);
}

async function run({ root, home }, line, cwd, nodeOptions = []) {
  const out = join(cwd, 'OUT');
  rmSync(out, { recursive: true, force: true });
  writeFiles(out, { 'settings.toml': '# Mine.\n' });

  const words = [...nodeOptions, join(root, 'bin', 'run.js'), ...line.split(' ')];
  const child = spawn(process.execPath, words, {
    cwd,
    env: {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: home,
      STOCKTAKE_SYSTEM_CONFIG_DIR: home,
    },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [stdout, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);

  const files = readdirSync(out).map((name) => [name, storedFile(join(out, name))]);
  return {
    code,
    stdout: parsed(stdout.replaceAll(root, 'ROOT').replaceAll(home, 'HOME')),
    files: Object.fromEntries(files),
  };
}

/** For a line that sets the scene, and so must work. */
async function prepare(version, cwd, { line, files = {}, daysAgo, code = 0 }) {
  writeFiles(cwd, files);
  const clock = daysAgo === undefined ? [] : clockAt(Date.now() - daysAgo * DAY);
  const result = await run(version, line, cwd, clock);
  if (result.code !== code) {
    throw new Error(`"stocktake ${line}" of ${version.root} ended with ${result.code}`);
  }
}

async function runBoth({ cwd, released, current }, line) {
  const then = await run(released, line, cwd);
  const now = await run(current, line, cwd);
  return { line, code: now.code, errors: differences(then, now) };
}

/** `lines` holds pairs of a line and, if it matters which, its exit code. */
async function compareLines(bench, where, lines) {
  const results = [];
  for (const [line, expectedCode] of lines) {
    const { code, errors } = await runBoth(bench, line);
    const excuses = bench.excuses.filter((excuse) => excuse.lines.test(line));
    const unexcused = errors.filter((error) => !excuses.some(({ places }) => places.test(error)));
    if (code !== (expectedCode ?? code)) {
      unexcused.push(`it exits ${code}, and not ${expectedCode}`);
    }
    results.push({ where, line, code, errors: unexcused });
  }
  return results;
}

async function checkCorrections(bench, corrections) {
  const results = [];
  for (const { why, line, code, files } of corrections) {
    const cwd = files ? makeFolder() : bench.cwd;
    writeFiles(cwd, files ?? {});

    const result = await runBoth({ ...bench, cwd }, line);
    const isCorrected = result.code === code && result.errors.length > 0;
    const errors = isCorrected ? [] : [`no longer corrected: ${why}`];
    results.push({ ...result, where: 'corrections', errors });
  }
  return results;
}

async function compareOnTree(release, seed) {
  const bench = createBench(release);
  writeWorkspace(bench.cwd, seed, server);
  for (const line of Object.values(STORED)) {
    await prepare(bench.released, bench.cwd, { line });
  }

  const isFirst = seed === 1;
  const lines = [...release.sampleLines(seed), ...(isFirst ? release.fixedLines : [])];
  const pairs = lines.map((line) => [line]);
  return [
    ...(await compareLines(bench, `tree ${seed}`, pairs)),
    ...(await checkCorrections(bench, isFirst ? CORRECTIONS[release.commit] : [])),
  ];
}

async function compareStored(release) {
  const bench = createBench(release);
  for (const write of listWrites(server)) {
    await prepare(bench.released, bench.cwd, write);
  }

  inheritHome(bench);
  return compareLines(bench, 'stored files', listReads(server));
}

/** Leaves the tarball of a plugin that the release has scaffolded and built in the working folder. */
async function packPlugin({ cwd, released }) {
  const npm = (root, ...words) =>
    execFileSync('npm', words, {
      cwd: join(cwd, 'audit'),
      env: { ...process.env, STOCKTAKE_ROOT: root },
      stdio: ['ignore', 'ignore', 2],
    });
  await prepare(released, cwd, { line: 'plugins create audit' });
  npm(released.root, 'install', '--silent');
  npm(released.root, 'pack', '--silent', '--pack-destination', cwd);

  // Its source compiles against today's SDK, and passes its own tests.
  npm(ROOT, 'test', '--silent');
  rmSync(join(cwd, 'audit'), { recursive: true });
}

/** The release's plugin must do here what it did there, whichever version installs it. */
async function comparePlugin(release) {
  const bench = createBench(release);
  writeFiles(bench.cwd, { 'tree/a/b/big.txt': 'x'.repeat(2e6) });
  await packPlugin(bench);
  for (const version of [bench.released, bench.current]) {
    await prepare(version, bench.cwd, { line: 'plugins install ./audit-0.1.0.tgz' });
  }

  const results = await compareLines(bench, 'a plugin installed here', PLUGIN_LINES);
  inheritHome(bench);
  return [...results, ...(await compareLines(bench, 'a plugin installed there', PLUGIN_LINES))];
}

/** What was wrong in one release was wrong in those before it too. */
function listExcuses(release) {
  return RELEASES.slice(RELEASES.indexOf(release))
    .flatMap(({ commit }) => CORRECTIONS[commit])
    .flatMap(({ excuses }) => excuses ?? []);
}

async function compareWith(listed) {
  const release = { ...listed, root: buildRelease(listed.commit), excuses: listExcuses(listed) };
  const results = [];
  for (let seed = 1; seed <= Number(trees ?? release.trees); seed++) {
    results.push(...(await compareOnTree(release, seed)));
  }
  if (release.storesAll) {
    results.push(...(await compareStored(release)));
  }
  return [...results, ...(await comparePlugin(release))];
}

function printResults(commit, results) {
  const failed = results.filter(({ errors }) => errors.length > 0);
  for (const { where, line, errors } of failed) {
    console.error([`${commit}, ${where}: stocktake ${line}`, ...errors.slice(0, 5)].join('\n  '));
    process.exitCode = 1;
  }

  const succeeded = results.filter(({ code }) => code === 0).length;
  console.log(
    `${results.length} lines beside ${commit}, of which ${succeeded} exit 0: ${CORRECTIONS[commit].length} listed corrections, ${failed.length} other differences`,
  );
}

try {
  for (const release of chosen) {
    printResults(release.commit, await compareWith(release));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
