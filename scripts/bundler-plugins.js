// What the bundler does beyond bundling, nearly all of it for a quicker start.

/** For an edit that moves no line, so that the source map still holds. */
function sameLines(code) {
  return { code, map: null };
}

/** Each takes milliseconds to load, and is loaded when one of its functions is first called. */
const SELDOM_USED = ['node:child_process', 'node:crypto', 'node:zlib'];

function deferredFunctions(names, id) {
  const pairs = names.split(',').map((pair) => pair.trim().split(' as '));
  return pairs
    .map(
      ([name, local = name]) =>
        `let ${local} = (...values) => (${local} = globalThis.process.getBuiltinModule("${id}").${name})(...values);`,
    )
    .join(' ');
}

/**
 * Importing a built-in module as ESM runs every getter that it has, which for node:fs loads streams
 * and promises that a run may never use. `process.getBuiltinModule` does not.
 */
export function builtinsAtRunTime() {
  const IMPORT = /^import (?:\* as )?([\w$]+)?(?:, )?(?:\{([^}]*)\})? from "(node:[\w/]+)";$/gm;
  const rewrite = (_, whole, names, id) => {
    const isFunction = (pair) =>
      typeof process.getBuiltinModule(id)[pair.trim().split(' ')[0]] === 'function';
    if (!whole && SELDOM_USED.includes(id) && names.split(',').every(isFunction))
      return deferredFunctions(names, id);
    const bindings = [whole, names && `{${names.replaceAll(' as ', ': ')}}`].filter(Boolean);
    return bindings
      .map((binding) => `const ${binding} = globalThis.process.getBuiltinModule("${id}");`)
      .join(' ');
  };
  return {
    name: 'builtins-at-run-time',
    renderChunk: (code) => sameLines(code.replace(IMPORT, rewrite)),
  };
}

/**
 * A thread starts a fifth sooner without the loader of ES modules. A bundle that exports nothing, and
 * gets its built-in modules at run time, needs little more to be a CommonJS script.
 */
export function plainScript() {
  const URL_OF_FILE = 'require("node:url").pathToFileURL(__filename).href';
  return {
    name: 'plain-script',
    banner: '"use strict";',
    renderChunk: (code) =>
      sameLines(code.replaceAll('import.meta.url', URL_OF_FILE).replace(/^export \{\s*\};$/m, '')),
  };
}

/**
 * oclif loads these up front, for features that most runs never reach. Each costs 5 ms or more at
 * every start, which is the least that a patch of oclif must save.
 */
const OCLIF_HELPERS = ['ansi-escapes', 'cli-spinners', 'node:child_process', 'tinyglobby'];

/** Work that oclif does at every start, and that the host has no use for. */
const OCLIF_EDITS = [
  // The first call of localeCompare loads ICU's collation data.
  ['config/plugin.js', 'a.id.localeCompare(b.id)', '(a.id < b.id ? -1 : 1)'],
  // On Windows, this starts PowerShell.
  ['util/os.js', 'await determineWindowsShell()', "process.env.COMSPEC ?? 'cmd.exe'"],
];

/** Replaces each helper with a proxy that loads oclif's installed copy on first use. */
export function quickOclif() {
  const PREFIX = '\0deferred:';
  return {
    name: 'quick-oclif',
    transform(code, id) {
      const edits = OCLIF_EDITS.filter(([file]) =>
        id.replaceAll('\\', '/').endsWith(`@oclif/core/lib/${file}`),
      );
      for (const [file, text] of edits)
        if (!code.includes(text)) this.error(`oclif's ${file} no longer has: ${text}`);
      return edits.length > 0
        ? sameLines(
            edits.reduce((edited, [, text, quicker]) => edited.replace(text, quicker), code),
          )
        : null;
    },
    resolveId(id, importer) {
      const fromOclif = /@oclif[\\/]core[\\/]lib/.test(importer ?? '');
      return fromOclif && OCLIF_HELPERS.includes(id) ? `${PREFIX}${id}.cjs` : null;
    },
    load(id) {
      if (!id.startsWith(PREFIX)) return null;
      const name = JSON.stringify(id.slice(PREFIX.length, -'.cjs'.length));
      return `
        const { createRequire } = process.getBuiltinModule('node:module');
        let loaded;
        const load = () => (loaded ??= createRequire(require.resolve('@oclif/core'))(${name}));
        module.exports = new Proxy(() => {}, {
          get: (_, key) => (key === '__esModule' ? undefined : load()[key]),
          apply: (_, self, values) => load().apply(self, values),
        });`;
    },
  };
}

/** Points a shipped plugin at the SDK beside it, however and wherever the package is installed. */
export function sdkOfTheHost() {
  const FILES = { stocktake: 'index.js', 'stocktake/sdk': 'sdk.js' };
  return {
    name: 'sdk-of-the-host',
    resolveId: (id) => (Object.hasOwn(FILES, id) ? { id, external: true } : null),
    renderChunk(code, { fileName }) {
      const dist = `${'../'.repeat(fileName.split('/').length + 2)}dist/`;
      const imports = /^(import (?:.* from )?)"(stocktake(?:\/sdk)?)";$/gm;
      return sameLines(code.replace(imports, (_, start, id) => `${start}"${dist}${FILES[id]}";`));
    },
  };
}

/** Source maps carry our own sources. Those of libraries can be had from npm. */
export function ownSourcesOnly() {
  return {
    name: 'own-sources-only',
    generateBundle(_, files) {
      for (const file of Object.values(files)) {
        if (!file.fileName.endsWith('.map')) continue;
        const map = JSON.parse(file.source);
        map.sourcesContent = map.sources.map((source, index) =>
          source.includes('node_modules') ? null : map.sourcesContent[index],
        );
        file.source = JSON.stringify(map);
      }
    },
  };
}
