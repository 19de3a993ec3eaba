// npm run coverage [-- TEST FILES]. Shows which parts of the source no test reaches.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { mergeProcessCovs } from '@bcoe/v8-coverage';
import { convert } from 'ast-v8-to-istanbul';
import istanbul from 'istanbul-lib-coverage';
import { createContext } from 'istanbul-lib-report';
import reports from 'istanbul-reports';
import { parseAst } from 'rolldown/parseAst';
import { ROOT, SHIPPED } from './project.js';

/** The built files that have a source map, by their URLs. */
function listBundles() {
  const folders = ['dist', ...SHIPPED.map((name) => `plugins/${name}/dist`)];
  const paths = folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith('.cjs.map'))
      .map((name) => join(ROOT, folder, name.slice(0, -'.map'.length))),
  );
  return new Map(paths.map((path) => [pathToFileURL(path).href, path]));
}

/** Undefined for a file that is still being written. */
function readCounts(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8')).result;
  } catch {
    return undefined;
  }
}

/** The tests start thousands of processes, and each leaves 3 MB of counts. So they are merged as they come. */
async function runTests(bundles) {
  const folder = mkdtempSync(join(tmpdir(), 'stocktake-coverage-'));
  const vitest = spawn(
    process.execPath,
    [join(ROOT, 'node_modules', 'vitest', 'vitest.mjs'), 'run', ...process.argv.slice(2)],
    { cwd: ROOT, stdio: 'inherit', env: { ...process.env, NODE_V8_COVERAGE: folder } },
  );

  let merged = { result: [] };
  while (vitest.exitCode === null && vitest.signalCode === null) {
    await sleep(1000);
    for (const name of readdirSync(folder)) {
      const scripts = readCounts(join(folder, name));
      if (scripts) {
        const result = scripts.filter(({ url }) => bundles.has(url));
        merged = mergeProcessCovs([merged, { result }]);
        rmSync(join(folder, name));
      }
    }
  }

  rmSync(folder, { recursive: true });
  process.exitCode = vitest.exitCode ?? 1;
  return merged.result;
}

const bundles = listBundles();
const scripts = await runTests(bundles);

const coverageMap = istanbul.createCoverageMap();
for (const [url, path] of bundles) {
  const code = readFileSync(path, 'utf8');
  coverageMap.merge(
    await convert({
      code,
      ast: parseAst(code),
      sourceMap: JSON.parse(readFileSync(`${path}.map`, 'utf8')),
      coverage: scripts.find((script) => script.url === url) ?? { url, functions: [] },
    }),
  );
}
coverageMap.filter((path) => /^(plugins.\w+.)?src\b/.test(relative(ROOT, path)));

const context = createContext({ dir: join(ROOT, 'coverage'), coverageMap });
for (const name of ['text-summary', 'html', 'json']) {
  reports.create(name).execute(context);
}
console.log('Line by line: coverage/index.html');
