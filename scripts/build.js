// Bundles the program, its threads, the report page and the shipped plugins into their dist folders.
// One file loads in a fraction of the time that oclif's two hundred take. Nothing is minified but the
// page, so stack traces keep their names.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'rolldown';
import { builtinsAtRunTime, deferOclifHelpers, sdkOfTheHost } from './bundler-plugins.js';
import { licenseNotices } from './licenses.js';
import { PACKAGE, ROOT, SHIPPED } from './project.js';

/** Bundled for speed, though they are also installed: for their types, or for oclif's own plugins. */
const BUNDLED_TOO = ['@oclif/core', 'chalk'];
const EXTERNAL = [
  ...Object.keys(PACKAGE.dependencies).filter((name) => !BUNDLED_TOO.includes(name)),
  // oclif would load it to run a plugin's sources, which the host turns off.
  'typescript',
];
const bundledModules = new Set();

function entriesIn(source, folders) {
  const files = folders.flatMap((folder) =>
    readdirSync(join(ROOT, source), { recursive: true })
      .map((file) => file.replaceAll('\\', '/'))
      .filter((file) => file.startsWith(`${folder}/`) && file.endsWith('.ts')),
  );
  return Object.fromEntries(files.sort().map((file) => [file.slice(0, -3), `${source}/${file}`]));
}

async function bundle(input, dir, { plugins = [], output = {}, ...options } = {}) {
  const result = await build({
    cwd: ROOT,
    input,
    platform: 'node',
    tsconfig: false,
    external: (id) => EXTERNAL.some((name) => id === name || id.startsWith(`${name}/`)),
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] }, mainFields: ['module', 'main'] },
    preserveEntrySignatures: 'allow-extension',
    plugins: [...plugins, builtinsAtRunTime()],
    ...options,
    // Chunks lie directly in dist, where code that looks for the package's root expects to be.
    output: {
      dir: join(ROOT, dir),
      chunkFileNames: '_[name].js',
      comments: false,
      minifyInternalExports: false,
      sourcemap: 'hidden',
      sourcemapExcludeSources: true,
      ...output,
    },
  });
  for (const chunk of result.output) for (const id of chunk.moduleIds ?? []) bundledModules.add(id);
}

for (const folder of ['.', ...SHIPPED.map((name) => `plugins/${name}`)]) {
  rmSync(join(ROOT, folder, 'dist'), { recursive: true, force: true });
}
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const declarations =
  process.argv.includes('--no-types') ||
  promisify(execFile)(process.execPath, [tsc, '--project', 'tsconfig.build.json'], { cwd: ROOT });

await bundle({ start: 'src/host/start.ts' }, 'dist', {
  external: (id) => id === './main.js',
});
await bundle(
  {
    main: 'src/host/main.ts',
    help: 'src/host/help.ts',
    helper: 'src/host/plugins/helper.ts',
    index: 'src/index.ts',
    sdk: 'src/sdk/index.ts',
    testing: 'src/sdk/testing.ts',
    ...entriesIn('src', ['commands', 'hooks']),
  },
  'dist',
  {
    plugins: [deferOclifHelpers()],
    output: {
      codeSplitting: {
        groups: [
          { name: 'core', test: /src[\\/](host[\\/]main|sdk[\\/]index|commands[\\/]scan)\.ts$/ },
        ],
      },
    },
  },
);
const THREADS = { walk: 'scan/worker', digest: 'scan/digests/worker' };
for (const [name, source] of Object.entries(THREADS)) {
  await bundle({ [name]: `src/${source}.ts` }, 'dist/threads');
}
await bundle({ page: 'src/report/page/main.ts' }, 'dist', {
  platform: 'browser',
  output: { format: 'iife', minify: true, sourcemap: false },
});
cpSync(join(ROOT, 'src/report/page/page.css'), join(ROOT, 'dist/page.css'));
for (const name of SHIPPED) {
  const source = `plugins/${name}/src`;
  await bundle(entriesIn(source, ['commands', 'hooks', 'shortcuts']), `plugins/${name}/dist`, {
    plugins: [sdkOfTheHost()],
  });
}
cpSync(join(ROOT, 'plugins/completion/src/scripts'), join(ROOT, 'plugins/completion/dist'), {
  recursive: true,
});

await declarations;
// Written last: its presence tells set-up.js that a build has finished.
writeFileSync(join(ROOT, 'dist', 'THIRD-PARTY-LICENSES.txt'), licenseNotices(bundledModules));
