// Bundles the program, its threads, the report page and the shipped plugins into their dist folders.
// A few files load in a fraction of the time that oclif's two hundred take. They are CommonJS because Node.js's
// loader of ES modules would add a tenth to a start. Nothing is minified but the page, so stack traces
// keep their names.
import { appendFileSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'rolldown';
import { moduleWrappers, ownSourcesOnly, patchOclif, sdkOfTheHost } from './bundler-plugins.js';
import { writeDeclarations } from './declarations.js';
import { licenseNotices } from './licenses.js';
import { PACKAGE, ROOT, SHIPPED } from './project.js';

/** Bundled for speed, though they are also installed: for their types, or for oclif's own plugins. */
const BUNDLED_TOO = ['@oclif/core', 'chalk'];
const EXTERNAL = Object.keys(PACKAGE.dependencies).filter((name) => !BUNDLED_TOO.includes(name));
const bundledModules = new Set();
const require = createRequire(import.meta.url);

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
    // oclif would load TypeScript to run a plugin's sources, which the host turns off.
    // A bundled library's dependency of the same name may be of another version than ours.
    external: (id, importer) =>
      id === 'typescript' || (!importer?.includes('node_modules') && EXTERNAL.includes(id)),
    resolve: {
      extensionAlias: { '.js': ['.ts', '.js'] },
      mainFields: ['module', 'main'],
      // Its ES module makes the parser's state by spreading, which takes Node.js 20 twice as long on many files.
      alias: { 'js-yaml': require.resolve('js-yaml') },
    },
    // Other modules are judged by their package.json.
    treeshake: { moduleSideEffects: [{ external: true, sideEffects: false }] },
    preserveEntrySignatures: 'allow-extension',
    plugins: [...plugins, ownSourcesOnly()],
    ...options,
    // Chunks lie directly in dist, where code that looks for the package's root expects to be.
    output: {
      dir: join(ROOT, dir),
      format: 'cjs',
      exports: 'named',
      strict: true,
      entryFileNames: '[name].cjs',
      chunkFileNames: '_[name].cjs',
      comments: false,
      // As ASCII, a file is read without decoding and takes half the memory.
      minify: {
        compress: false,
        mangle: false,
        codegen: { removeWhitespace: false, asciiOnly: true },
      },
      minifyInternalExports: false,
      sourcemap: true,
      ...output,
    },
  });
  const modules = result.output.flatMap((chunk) => chunk.moduleIds ?? []);
  for (const id of modules) {
    bundledModules.add(id);
  }
  return modules;
}

/** oclif's own plugins run on the installed copy, and get their `Config` from the bundled one. */
function checkOclifIsPinned() {
  const wanted = PACKAGE.dependencies['@oclif/core'];
  const { version } = require('@oclif/core/package.json');
  if (version !== wanted) {
    throw new Error(
      `package.json must pin @oclif/core to ${version}, the installed version, not ${wanted}`,
    );
  }
}

checkOclifIsPinned();

for (const folder of ['.', ...SHIPPED.map((name) => `plugins/${name}`)]) {
  rmSync(join(ROOT, folder, 'dist'), { recursive: true, force: true });
}
const declarations = process.argv.includes('--no-types') || writeDeclarations();

await bundle({ start: 'src/host/start.ts' }, 'dist');
await bundle(
  {
    main: 'src/host/main.ts',
    help: 'src/host/help.ts',
    installer: 'src/host/plugins/installer.ts',
    index: 'src/index.ts',
    sdk: 'src/sdk/plugin-api.ts',
    testing: 'src/sdk/testing.ts',
    ...entriesIn('src', ['commands', 'hooks']),
  },
  'dist',
  {
    plugins: [patchOclif(), moduleWrappers(['index', 'sdk', 'testing'])],
    // The SDK imports the host on demand to keep imports running one way, not to split the bundle.
    checks: { ineffectiveDynamicImport: false },
    output: {
      codeSplitting: {
        groups: [
          // oclif imports wsl-utils on demand, but at every start.
          { name: 'core', test: /src[\\/](host[\\/]main|sdk[\\/]plugin-api)\.ts$|wsl-utils/ },
          // Other commands use parts of a scan, which would otherwise be a dozen small files.
          { name: 'scan', test: /src[\\/]services[\\/]scan[\\/]run\.ts$/ },
        ],
      },
    },
  },
);
await bundle({ worker: 'src/scan/worker.ts' }, 'dist');
await bundle({ checker: 'src/validate/checker/main.ts' }, 'dist', {
  output: { chunkFileNames: '_checker-[name].cjs' },
});
for (const [name, folder] of Object.entries({ page: 'page', trend: 'page/trend' })) {
  const modules = await bundle({ [name]: `src/report/${folder}/main.ts` }, 'dist', {
    platform: 'browser',
    output: {
      format: 'iife',
      exports: 'none',
      entryFileNames: '[name].js',
      minify: true,
      sourcemap: false,
    },
  });
  // The script is copied into every HTML report, which must carry the notices with it.
  appendFileSync(
    join(ROOT, `dist/${name}.js`),
    `\n/*! This page includes:\n\n${licenseNotices(modules)}*/\n`,
  );
  cpSync(join(ROOT, `src/report/${folder}/${name}.css`), join(ROOT, `dist/${name}.css`));
}
for (const name of SHIPPED) {
  const source = `plugins/${name}/src`;
  // Hooks and shortcuts are loaded at every start, so they share no file with the commands.
  for (const kind of ['commands', 'hooks', 'shortcuts']) {
    const entries = entriesIn(source, [kind]);
    const options = {
      plugins: [sdkOfTheHost()],
      output: { chunkFileNames: `_${kind}-[name].cjs` },
    };
    if (Object.keys(entries).length > 0) {
      await bundle(entries, `plugins/${name}/dist`, options);
    }
  }
}
cpSync(join(ROOT, 'plugins/completion/src/scripts'), join(ROOT, 'plugins/completion/dist'), {
  recursive: true,
});

await declarations;
// Written last: its presence tells set-up.js that a build has finished.
writeFileSync(join(ROOT, 'dist', 'THIRD-PARTY-LICENSES.txt'), licenseNotices(bundledModules));
