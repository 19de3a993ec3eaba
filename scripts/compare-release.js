// Builds a released commit, runs it beside this checkout, and compares their JSON, exit codes and
// stored files. Only added keys and the listed corrections may differ.
// Usage: node scripts/compare-release.js [COMMIT] [NUMBER OF TREES]
import { execFileSync, spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { ROOT } from './project.js';
import { CORRECTIONS, FIXED_LINES, STORED, linesFor, writeWorkspace } from './release-cases.js';

const [commit = '964d59f', trees = '3'] = process.argv.slice(2);
/** These tell the time, or are sentences for people. */
const FREE_KEYS = new Set(['created', 'timestamp', 'hint']);
const PLUGIN_LINES = [
  ['audit tree --json', 0],
  ['audit --top 0 --json', 2],
  ['report tree --by ext --format audit-tsv', 0],
  ['validate tree --audit-depth 1 --json', 2],
];
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'stocktake-release-')));

function buildRelease() {
  const root = join(scratch, 'release');
  mkdirSync(root);
  const archive = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync('tar', ['-x', '-C', root], { input: archive });
  execFileSync(process.execPath, ['scripts/set-up.js'], {
    cwd: root,
    stdio: ['ignore', 'ignore', 2],
  });
  return root;
}

/** JSON or JSON Lines as values, and any other text as its lines. */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    const lines = text.trimEnd().split('\n');
    return lines.length > 1 ? lines.map(parsed) : text.replace(/since [\d: -]+UTC/, 'since');
  }
}

/** As records, so that an added column is an added key. */
function parsedCsv(text) {
  return parse(text, { columns: true, bom: true });
}

function storedFile(path) {
  const bytes = readFileSync(path);
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const text = (isGzip ? gunzipSync(bytes) : bytes).toString();
  return { isGzip, content: path.endsWith('.csv') ? parsedCsv(text) : parsed(text) };
}

function run(root, line, cwd) {
  const out = join(cwd, 'OUT');
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  writeFileSync(join(out, 'settings.toml'), '# Mine.\n');
  const home = join(scratch, root === ROOT ? 'home' : 'home-of-release');
  mkdirSync(home, { recursive: true });
  const { stdout, status } = spawnSync(
    process.execPath,
    [join(root, 'bin', 'run.js'), ...line.split(' ')],
    {
      cwd,
      env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, STOCKTAKE_SYSTEM_CONFIG_DIR: home },
      encoding: 'utf8',
      maxBuffer: Infinity,
    },
  );
  const files = readdirSync(out).map((name) => [name, storedFile(join(out, name))]);
  return {
    code: status,
    stdout: parsed(stdout.replaceAll(root, 'ROOT')),
    files: Object.fromEntries(files),
  };
}

/** Where `now` does not hold all that `then` held. */
function differences(then, now, place = '') {
  // What follows a semicolon in a message is advice, like a hint.
  if (/\/message(\/text)?$/.test(place) && typeof then === 'string' && typeof now === 'string')
    [then, now] = [then, now].map((message) => message.split(';')[0]);
  // Another shipped plugin is an addition, like another key.
  if (place === '/stdout/plugins')
    now = now?.filter(({ name }) => then.some((plugin) => plugin.name === name));
  const isSameKind =
    typeof now === 'object' && now !== null && Array.isArray(then) === Array.isArray(now);
  if (typeof then !== 'object' || then === null || !isSameKind)
    return then === now ? [] : [`${place}: ${JSON.stringify(then)} is now ${JSON.stringify(now)}`];
  if (Array.isArray(then) && then.length !== now.length)
    return [`${place}: ${then.length} items are now ${now.length}`];
  return Object.keys(then).flatMap((key) =>
    FREE_KEYS.has(key) && key in now ? [] : differences(then[key], now[key], `${place}/${key}`),
  );
}

function compareOn(release, seed) {
  const cwd = join(scratch, `seed-${seed}`);
  writeWorkspace(cwd, seed);
  for (const [name, line] of Object.entries(STORED))
    if (run(release, line, cwd).code !== 0) throw new Error(`the release could not write ${name}`);
  const isFirst = seed === 1;
  const lines = [...linesFor(seed), ...(isFirst ? FIXED_LINES : [])];
  const results = lines.map((line) => {
    const [then, now] = [run(release, line, cwd), run(ROOT, line, cwd)];
    return { line, code: now.code, errors: differences(then, now) };
  });
  for (const { why, line, code } of isFirst ? CORRECTIONS : []) {
    const [then, now] = [run(release, line, cwd), run(ROOT, line, cwd)];
    const isCorrected = now.code === code && differences(then, now).length > 0;
    results.push({
      line,
      code: now.code,
      errors: isCorrected ? [] : [`no longer corrected: ${why}`],
    });
  }
  for (const { line, errors } of results.filter(({ errors }) => errors.length > 0))
    console.error([`tree ${seed}: stocktake ${line}`, ...errors.slice(0, 5)].join('\n  '));
  return results;
}

/** A plugin that the release has scaffolded, built and packed must install here, and do what it did there. */
function comparePlugin(release) {
  const cwd = join(scratch, 'plugin');
  mkdirSync(join(cwd, 'tree/a/b'), { recursive: true });
  writeFileSync(join(cwd, 'tree/a/b/big.txt'), 'x'.repeat(2e6));
  const npm = (root, ...words) =>
    execFileSync('npm', words, {
      cwd: join(cwd, 'audit'),
      env: { ...process.env, STOCKTAKE_ROOT: root },
      stdio: ['ignore', 'ignore', 2],
    });
  run(release, 'plugins create audit', cwd);
  npm(release, 'install', '--silent');
  npm(release, 'pack', '--silent', '--pack-destination', scratch);
  // Its source compiles against today's SDK, and passes its own tests.
  npm(ROOT, 'test', '--silent');
  rmSync(join(cwd, 'audit'), { recursive: true });
  const installs = [release, ROOT].map((root) =>
    run(root, 'plugins install ../audit-0.1.0.tgz', cwd),
  );
  if (installs.some(({ code }) => code !== 0))
    throw new Error("the release's plugin does not install");
  return PLUGIN_LINES.map(([line, code]) => {
    const [then, now] = [run(release, line, cwd), run(ROOT, line, cwd)];
    const errors = now.code === code ? differences(then, now) : [`exit ${now.code}`];
    for (const error of errors.slice(0, 5)) console.error(`plugin: stocktake ${line}: ${error}`);
    return { line, code: now.code, errors };
  });
}

try {
  const release = buildRelease();
  const results = Array.from({ length: Number(trees) }, (_, index) =>
    compareOn(release, index + 1),
  ).flat();
  results.push(...comparePlugin(release));
  const failed = results.filter(({ errors }) => errors.length > 0).length;
  const succeeded = results.filter(({ code }) => code === 0).length;
  console.log(
    `${results.length} lines beside ${commit}, of which ${succeeded} exit 0: ${CORRECTIONS.length} listed corrections, ${failed} other differences`,
  );
  process.exitCode = failed > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
