// What the bundler does beyond bundling, all of it for a quicker start.

/**
 * Importing a built-in module as ESM runs every getter that it has, which for node:fs loads streams
 * and promises that a run may never use. `process.getBuiltinModule` does not.
 */
export function builtinsAtRunTime() {
  const IMPORT = /^import (?:(\w+)|\* as (\w+)|\{([^}]*)\}) from "(node:[\w/]+)";$/gm;
  return {
    name: 'builtins-at-run-time',
    // Each import stays on its own line, so the source map still holds.
    renderChunk: (code) => ({
      code: code.replace(IMPORT, (_, whole, namespace, names, id) => {
        const binding = whole ?? namespace ?? `{${names.replaceAll(' as ', ': ')}}`;
        return `const ${binding} = globalThis.process.getBuiltinModule("${id}");`;
      }),
      map: null,
    }),
  };
}

/** oclif loads these up front, for features that most runs never reach. */
const OCLIF_HELPERS = [
  'ansis',
  'clean-stack',
  'cli-spinners',
  'ejs',
  'indent-string',
  'lilconfig',
  'minimatch',
  'string-width',
  'supports-color',
  'tinyglobby',
  'widest-line',
  'wrap-ansi',
];

/** Replaces each helper with a stand-in that loads oclif's installed copy on first use. */
export function deferOclifHelpers() {
  const PREFIX = '\0deferred:';
  return {
    name: 'defer-oclif-helpers',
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
      return { code: code.replace(imports, (_, start, id) => `${start}"${dist}${FILES[id]}";`), map: null };
    },
  };
}
