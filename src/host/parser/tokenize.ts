/** Sorts the words of a command line into flags and positionals. It judges nothing, and runs nothing. */
import type { FlagShape, Token } from '../../sdk/tokens.js';

interface Spelling<F> {
  readonly flag: F;
  readonly negated: boolean;
}

function indexSpellings<F extends FlagShape>(flags: readonly F[]): Map<string, Spelling<F>> {
  const spellings = new Map<string, Spelling<F>>();
  const add = (text: string, flag: F, negated: boolean): void => {
    if (!spellings.has(text)) {
      spellings.set(text, { flag, negated });
    }
  };

  for (const flag of flags) {
    add(`--${flag.name}`, flag, false);
    for (const name of [flag.char, ...flag.aliases]) {
      if (name) {
        add(name.length === 1 ? `-${name}` : `--${name}`, flag, false);
      }
    }

    if (flag.negation) {
      add(`--${flag.negation}`, flag, true);
    }
  }

  // Whatever a config file can switch on or fill in, the command line can switch off or empty.
  for (const flag of flags) {
    if (flag.kind !== 'value' || flag.multiple) {
      add(`--no-${flag.name}`, flag, true);
    }
  }

  return spellings;
}

/** `-` is a file, and `-5` a number. */
function looksLikeFlag(word: string): boolean {
  return /^-(?!\.?\d)./s.test(word);
}

/** Splits `--name=value`, or a cluster such as `-vvj4`, into spellings and an attached value. */
function splitFlagWord<F extends FlagShape>(
  word: string,
  spellings: ReadonlyMap<string, Spelling<F>>,
): [names: string[], attached?: string] {
  if (word.startsWith('--')) {
    const equals = word.indexOf('=');
    return equals === -1 ? [[word]] : [[word.slice(0, equals)], word.slice(equals + 1)];
  }

  const names: string[] = [];
  for (let at = 1; at < word.length; at++) {
    const name = `-${word.charAt(at)}`;
    const rest = word.slice(at + 1);
    names.push(name);
    if (rest.startsWith('=')) {
      return [names, rest.slice(1)];
    }
    if (rest && spellings.get(name)?.flag.kind === 'value') {
      return [names, rest];
    }
  }

  return [names];
}

/** Reads only as far as its caller goes on asking. */
export function* readTokens<F extends FlagShape>(
  words: readonly string[],
  flags: readonly F[],
): Generator<Token<F>, void> {
  const spellings = indexSpellings(flags);
  const isKnown = (word: string): boolean =>
    looksLikeFlag(word) && splitFlagWord(word, spellings)[0].every((name) => spellings.has(name));
  let isPastSeparator = false;

  for (let start = 0, word; (word = words[start]) !== undefined;) {
    let end = start + 1;
    if (isPastSeparator || !looksLikeFlag(word)) {
      yield { type: 'positional', text: word, start, end };
    } else if (word === '--') {
      isPastSeparator = true;
      yield { type: 'separator', text: word, start, end };
    } else if (isKnown(word)) {
      const [names, attached] = splitFlagWord(word, spellings);
      for (const [index, text] of names.entries()) {
        const spelling = spellings.get(text);
        if (!spelling) {
          continue;
        }

        let value = index === names.length - 1 ? attached : undefined;
        const next = words[end];
        const needsValue =
          spelling.flag.kind === 'value' && !spelling.negated && value === undefined;
        if (needsValue && next !== undefined && next !== '--' && !isKnown(next)) {
          value = next;
          end++;
        }

        yield { type: 'flag', text, ...spelling, value, start, end };
      }
    } else {
      yield { type: 'unknown', text: word, start, end };
    }

    start = end;
  }
}

export function tokenize<F extends FlagShape>(
  words: readonly string[],
  flags: readonly F[],
): Token<F>[] {
  return [...readTokens(words, flags)];
}
