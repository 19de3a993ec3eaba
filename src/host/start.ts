/** The first code to run. It loads nothing until it knows what the line needs. */
import { tryShortcut } from './shortcut.js';

export async function start(words: readonly string[]): Promise<void> {
  if (words[0]?.startsWith('__') && (await tryShortcut(words))) return;
  const { main } = await import('./main.js');
  await main(words);
}
