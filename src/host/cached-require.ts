/** A `require` that runs the package's own bundles from cached code, and leaves the rest to Node.js. */
import { dirname, join, sep } from 'node:path';
import type { CompileCache } from './compile-cache.js';
import { HOST_ROOT } from './plugins/discover.js';

type ModuleFunction = (
  exports: unknown,
  require: NodeJS.Require,
  module: object,
  filename: string,
  dirname: string,
) => void;

/** The name of a file in the cache, if it is one that the build has made fit for it. */
function entryOf(filename: string): string | undefined {
  if (!filename.startsWith(HOST_ROOT + sep) || !filename.endsWith('.cjs')) return undefined;
  const names = filename.slice(HOST_ROOT.length + 1, -'.cjs'.length).split(sep);
  const isBuilt = names[0] === 'dist' || (names[0] === 'plugins' && names[2] === 'dist');
  return isBuilt ? names.join('.') : undefined;
}

/** Modules go into `require.cache`, so a plugin that Node.js loads shares them with the program. */
export function cachedRequire(
  cache: CompileCache,
  nodeRequire: NodeJS.Require,
  folder: string,
): NodeJS.Require {
  function load(id: string): unknown {
    const filename = id.startsWith('.') ? join(folder, id) : id;
    const entry = entryOf(filename);
    if (entry === undefined) return nodeRequire(filename);
    const known = nodeRequire.cache[filename];
    if (known) return known.exports;

    const path = dirname(filename);
    const run = cache.compile(filename, entry).runInThisContext() as ModuleFunction;
    const module = { id: filename, filename, path, exports: {}, children: [], loaded: true };
    Reflect.set(nodeRequire.cache, filename, module);
    try {
      run(module.exports, cachedRequire(cache, nodeRequire, path), module, filename, path);
    } catch (error) {
      Reflect.deleteProperty(nodeRequire.cache, filename);
      throw error;
    }
    return module.exports;
  }
  return Object.assign(load, nodeRequire);
}
