/** Finds the command that a line names. It reads no further than the last word of that name. */
import type { CommandOutline } from '../../sdk/command-info.js';
import type { FlagShape, Route, Token } from '../../sdk/tokens.js';
import { readTokens } from './tokenize.js';

/** The commands and topics directly below `id`. */
export function childrenOf<T extends CommandOutline>(id: string, all: readonly T[]): T[] {
  const prefix = id === '' ? '' : `${id} `;
  return all.filter(
    (other) =>
      other.id !== id && other.id.startsWith(prefix) && !other.id.includes(' ', prefix.length),
  );
}

function firstAfterFlags(
  words: readonly string[],
  flags: readonly FlagShape[],
): Token<FlagShape> | undefined {
  for (const token of readTokens(words, flags)) {
    if (token.type !== 'flag') {
      return token;
    }
  }

  return undefined;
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
    const next = firstAfterFlags(words, flagsAt(id));
    if (next?.type !== 'positional' || /^$|\s/.test(next.text)) {
      break;
    }

    // oclif also spells "plugins install" as "plugins:install".
    const deeper = `${id} ${next.text.replaceAll(':', ' ')}`.trimStart();
    if (!commands.some((command) => command.id === deeper)) {
      break;
    }

    id = deeper;
    words.splice(next.start, 1);
  }

  return { id, words };
}
