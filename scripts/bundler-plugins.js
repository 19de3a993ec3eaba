// What the bundler does beyond bundling.

/** For an edit that moves no line, so that the source map still holds. */
function sameLines(code) {
  return { code, map: null };
}

/** Gives each of the package's entry points an ES module, which shares its code with the running program. */
export function moduleWrappers(entries) {
  return {
    name: 'module-wrappers',
    generateBundle(_, files) {
      for (const name of entries) {
        const names = files[`${name}.cjs`].exports.join(', ');
        const source = [
          'import { createRequire } from "node:module";',
          `export const { ${names} } = createRequire(import.meta.url)("./${name}.cjs");\n`,
        ].join('\n');
        this.emitFile({ type: 'asset', fileName: `${name}.js`, source });
      }
    },
  };
}

/** Work that oclif does at every start, and that the host has no use for. Each must save 5 ms or more. */
const OCLIF_PATCHES = [
  // Sorting an installed plugin's commands loads ICU's collation data.
  ['config/plugin.js', 'a.id.localeCompare(b.id)', '(a.id < b.id ? -1 : 1)'],
  // On Windows, this starts PowerShell.
  ['util/os.js', 'await determineWindowsShell()', "process.env.COMSPEC ?? 'cmd.exe'"],
];

export function patchOclif() {
  return {
    name: 'patch-oclif',
    transform(code, id) {
      const patch = OCLIF_PATCHES.find(([file]) =>
        id.replaceAll('\\', '/').endsWith(`@oclif/core/lib/${file}`),
      );
      if (!patch) {
        return null;
      }
      const [file, text, replacement] = patch;
      if (!code.includes(text)) {
        this.error(`oclif's ${file} no longer has: ${text}`);
      }
      return sameLines(code.replace(text, replacement));
    },
  };
}

/** Points a shipped plugin at the SDK beside it, however and wherever the package is installed. */
export function sdkOfTheHost() {
  const FILES = { stocktake: 'index.cjs', 'stocktake/sdk': 'sdk.cjs' };
  return {
    name: 'sdk-of-the-host',
    resolveId: (id) => (Object.hasOwn(FILES, id) ? { id, external: true } : null),
    renderChunk(code, { fileName }) {
      const dist = `${'../'.repeat(fileName.split('/').length + 2)}dist/`;
      const requires = /\brequire\("(stocktake(?:\/sdk)?)"\)/g;
      return sameLines(code.replace(requires, (_, id) => `require("${dist}${FILES[id]}")`));
    },
  };
}

/** Source maps carry our own sources, so a chunk of libraries alone has none. Theirs can be had from npm. */
export function ownSourcesOnly() {
  return {
    name: 'own-sources-only',
    // No stack trace leads into data.
    transform: {
      filter: { id: /node_modules[\\/]linguist-languages[\\/]/ },
      handler: (code) => ({ code, map: { mappings: '' } }),
    },
    generateBundle(_, files) {
      for (const file of Object.values(files)) {
        if (!file.fileName.endsWith('.map')) {
          continue;
        }
        const map = JSON.parse(file.source);
        map.sourcesContent = map.sources.map((source, index) =>
          source.includes('node_modules') ? null : map.sourcesContent[index],
        );
        file.source = JSON.stringify(map);
        if (map.sourcesContent.some(Boolean)) {
          continue;
        }
        const chunk = files[file.fileName.slice(0, -'.map'.length)];
        chunk.code = chunk.code.replace(/\/\/# sourceMappingURL=\S+\s*$/, '');
        Reflect.deleteProperty(files, file.fileName);
      }
    },
  };
}
