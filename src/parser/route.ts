/** Finds the command that a line names. */
import { childrenOf, type CommandOutline } from '../sdk/command-info.js';
import { tokenize, type FlagShape } from './tokenize.js';

export interface Route {
  /** The deepest command or topic named. Empty if none is. */
  readonly id: string;
  /** The line without the words of `id`. */
  readonly words: readonly string[];
}

/** `flagsAt` gives the flags that may stand between `id` and the next word of a command's name. */
export function route(
  line: readonly string[],
  commands: readonly CommandOutline[],
  flagsAt: (id: string) => readonly FlagShape[],
): Route {
  const words = [...line];
  let id = '';
  while (childrenOf(id, commands).length > 0) {
    const next = tokenize(words, flagsAt(id)).find(({ type }) => type !== 'flag');
    if (next?.type !== 'positional' || /^$|\s/.test(next.text)) break;
    // oclif also spells "plugins install" as "plugins:install".
    const deeper = `${id} ${next.text.replaceAll(':', ' ')}`.trimStart();
    if (!commands.some((command) => command.id === deeper)) break;
    id = deeper;
    words.splice(next.start, 1);
  }
  return { id, words };
}
