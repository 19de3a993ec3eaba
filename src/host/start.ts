/** The first code to run. It loads nothing until it knows what the line needs. */
import { foldersOf } from '../files/folders.js';
import { cachedRequire } from './cached-require.js';
import { CompileCache } from './compile-cache.js';
import type * as core from './main.js';
import { tryShortcut } from './shortcut.js';
import { allowForUnknownUser } from './unknown-user.js';

/** Cached code cannot use `import()`, so the build has it call this. */
export function importModule(id: string): Promise<unknown> {
  return import(id);
}

function requireFor(words: readonly string[]): NodeJS.Require {
  // Node.js applies source maps only to what it loads itself.
  if (process.env.NODE_DISABLE_COMPILE_CACHE || process.sourceMapsEnabled) return require;
  const cache = new CompileCache(foldersOf(process.env, process.platform), words);
  process.once('exit', (exitCode) => {
    cache.save(exitCode);
  });
  return cachedRequire(cache, require, import.meta.dirname);
}

export async function start(words: readonly string[]): Promise<void> {
  if (words[0]?.startsWith('__') && (await tryShortcut(words))) return;
  allowForUnknownUser();
  const { main } = requireFor(words)('./main.cjs') as typeof core;
  await main(words);
}
