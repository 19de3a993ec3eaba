/** The first code to run. It loads nothing until it knows what the line needs. */
import { foldersOf } from '../files/folders.js';
import { enableCompileCache } from './compile-cache.js';
import { tryShortcut } from './shortcut.js';
import { allowForUnknownUser } from './unknown-user.js';

// The core bundle loads itself through this.
export { loadCore } from './compile-cache.js';

export async function start(words: readonly string[]): Promise<void> {
  if (words[0]?.startsWith('__') && (await tryShortcut(words))) return;
  allowForUnknownUser();
  enableCompileCache(foldersOf(process.env, process.platform), words);
  const { main } = await import('./main.js');
  await main(words);
}
