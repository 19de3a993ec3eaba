/** The first code to run. It loads nothing until it knows what the line needs. */
import { foldersOf } from '../files/folders.js';
import { enableCompileCache } from './compile-cache.js';
import type * as core from './main.js';
import { tryShortcut } from './shortcut.js';
import { allowForUnknownUser } from './unknown-user.js';

export async function start(words: readonly string[]): Promise<void> {
  // Tab runs "stocktake __complete", which cannot wait for oclif to load.
  if (words[0]?.startsWith('__') && (await tryShortcut(words))) {
    return;
  }

  allowForUnknownUser();
  enableCompileCache(foldersOf(process.env, process.platform));
  const { main } = require(`${import.meta.dirname}/main.cjs`) as typeof core;
  await main(words);
}
