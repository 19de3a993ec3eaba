/** Gives each word of a command line to its parameter. */
import { UsageError } from '../../errors.js';
import { quote } from '../../text/escape.js';
import { nearest } from '../../text/suggest.js';
import type { CommandInfo, ParameterInfo } from '../../sdk/command-info.js';
import type { Token } from '../../sdk/tokens.js';
import { tokenize } from './tokenize.js';

type Grammar = Pick<CommandInfo, 'id' | 'args' | 'flags' | 'extraArgs'>;

export interface ParsedLine {
  readonly words: readonly string[];
  readonly tokens: readonly Token[];
  /** The texts of each flag that was given. A switch has `true` or `false`, a counter its count. */
  readonly flags: ReadonlyMap<string, readonly string[]>;
  readonly args: ReadonlyMap<string, readonly string[]>;
  readonly extra: readonly string[];
  /** The first thing wrong with the line. */
  readonly error: UsageError | undefined;
}

export function helpHint({ id }: Pick<CommandInfo, 'id'>): string {
  return `see "${['stocktake', id, '--help'].filter(Boolean).join(' ')}"`;
}

function unknownFlag(word: string, command: Grammar): UsageError {
  const name = word.replace(/=.*/s, '');
  const known = command.flags
    .filter(({ hidden }) => !hidden)
    .flatMap((flag) => [flag.name, ...flag.aliases, ...(flag.negation ? [flag.negation] : [])]);
  const guess = nearest(name, known);
  return new UsageError(`unknown flag ${quote(name)}`, {
    code: 'unknown_flag',
    hint: guess === undefined ? helpHint(command) : `did you mean --${guess}?`,
  });
}

/** What a flag's texts become when it is given once more, or what is wrong with that. */
function addOccurrence(
  earlier: readonly string[],
  { flag, text, value, negated }: Token & { type: 'flag' },
): readonly string[] | UsageError {
  if (negated) {
    if (value !== undefined) {
      return new UsageError(`${text} takes no value`, { hint: `write ${text} alone` });
    }
    return { switch: ['false'], counter: ['0'], value: [] }[flag.kind];
  }
  if (flag.kind === 'switch') {
    return [value ?? 'true'];
  }
  if (flag.kind === 'counter') {
    return [value ?? String((Number(earlier[0]) || 0) + 1)];
  }
  if (value === undefined) {
    return new UsageError(`${text} needs a value`, {
      code: 'missing_value',
      hint: `write ${text} ${flag.choices?.join('|') ?? flag.placeholder}`,
    });
  }
  // The last one wins, so that a flag in a shell alias can be overridden.
  return flag.multiple ? [...earlier, value] : [value];
}

/** A repeatable positional takes all that the ones after it leave. */
function assignPositionals(words: string[], args: readonly ParameterInfo[]): Map<string, string[]> {
  const assigned = new Map<string, string[]>();
  for (const [index, { name, multiple }] of args.entries()) {
    const taken = words.splice(
      0,
      multiple ? Math.max(1, words.length - (args.length - index - 1)) : 1,
    );
    if (taken.length > 0) {
      assigned.set(name, taken);
    }
  }

  return assigned;
}

export function parseLine(words: readonly string[], command: Grammar): ParsedLine {
  const flags = new Map<string, readonly string[]>();
  const positionals: string[] = [];
  const extra: string[] = [];
  const maxPositionals = command.args.some(({ multiple }) => multiple)
    ? Infinity
    : command.args.length;
  let error: UsageError | undefined;

  const tokens = tokenize(words, command.flags);
  for (const token of tokens) {
    if (token.type === 'flag') {
      const texts = addOccurrence(flags.get(token.flag.name) ?? [], token);
      if (texts instanceof UsageError) {
        error ??= texts;
      } else {
        flags.set(token.flag.name, texts);
      }
    } else if (token.type === 'positional' && positionals.length < maxPositionals) {
      positionals.push(token.text);
    } else if (token.type === 'separator') {
      continue;
    } else if (command.extraArgs) {
      extra.push(token.text);
    } else if (token.type === 'unknown') {
      error ??= unknownFlag(token.text, command);
    } else {
      error ??= new UsageError(`unexpected argument ${quote(token.text)}`, {
        code: 'unexpected_argument',
        hint: `quote a value that holds spaces or wildcards, or ${helpHint(command)}`,
      });
    }
  }

  return { words, tokens, flags, args: assignPositionals(positionals, command.args), extra, error };
}

/** Every value that a flag is given, since the last `--no-NAME`. */
export function typedTexts({ tokens }: ParsedLine, name: string): string[] {
  const own = tokens
    .filter((token) => token.type === 'flag')
    .filter(({ flag }) => flag.name === name);
  const start = own.findLastIndex(({ negated }) => negated) + 1;
  return own.slice(start).flatMap(({ value }) => value ?? []);
}
