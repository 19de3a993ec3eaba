/** Decides what can come next on a line, from the declarations that the parser reads. */
import type { ParameterInfo, ShortcutContext } from 'stocktake/sdk';
import { pathCandidates } from './paths.js';
import { NOTHING, type Answer, type Candidate, type Index, type Question } from './protocol.js';

type AskValues = (question: Question) => readonly Candidate[];

function matching(candidates: readonly Candidate[], partial: string): Answer {
  const found = candidates.filter(({ value }) => value.startsWith(partial));
  return {
    candidates: found,
    directive:
      found.length > 0 && found.every(({ value }) => value.endsWith('/')) ? 'paths' : 'values',
  };
}

function flagCandidates(
  flags: readonly ParameterInfo[],
  given: ReadonlySet<string>,
  partial: string,
): Candidate[] {
  const open = flags.filter(
    ({ name, hidden, multiple, kind }) =>
      !hidden && (multiple || kind === 'counter' || !given.has(name)),
  );
  return open.flatMap(({ name, char, negation, kind, multiple, summary: description, runs }) => {
    // Any switch or list can be negated, but to offer them all unasked would double the menu.
    const isNegatable =
      (kind !== 'value' || multiple) &&
      !runs &&
      !name.startsWith('no-') &&
      partial.startsWith('--no-');
    const opposite = negation ?? (isNegatable ? `no-${name}` : undefined);
    return [
      { value: `--${name}`, description },
      ...(opposite ? [{ value: `--${opposite}`, description: `The opposite of --${name}.` }] : []),
      ...(char ? [{ value: `-${char}`, description }] : []),
    ];
  });
}

export function resolve(index: Index, context: ShortcutContext, ask: AskValues): Answer {
  const parametersOf = (numbers: readonly number[] = []): ParameterInfo[] =>
    numbers.flatMap((number) => index.parameters[number] ?? []);
  const commandAt = (id: string): Index['commands'][number] | undefined =>
    index.commands.find((command) => command.id === id);
  const routed = (line: readonly string[]): ReturnType<ShortcutContext['route']> =>
    context.route(line, index.commands, (id) => parametersOf(commandAt(id)?.flags));
  const partial = context.words.at(-1) ?? '';
  const { id, words } = routed(context.words.slice(0, -1));
  const [flags, args] = [parametersOf(commandAt(id)?.flags), parametersOf(commandAt(id)?.args)];

  function valuesOf(parameter: ParameterInfo, typed: string, before = words): Answer {
    const { name, choices, paths, completes } = parameter;
    const live =
      completes && (!paths?.prefixed || /^[\w-]{2,}:/.test(typed))
        ? ask({ kind: 'values', command: id, parameter: name, words: before, partial: typed })
        : [];
    const values = matching([...(choices ?? []).map((value) => ({ value })), ...live], typed);
    if (!paths || values.candidates.length > 0) {
      return values;
    }
    return { candidates: pathCandidates(typed, paths, context.folders.home), directive: 'paths' };
  }

  function commandsBelow(parent: string): Candidate[] {
    const prefix = parent && `${parent} `;
    const children = index.commands.filter(
      (child) =>
        !child.hidden &&
        child.id !== parent &&
        child.id.startsWith(prefix) &&
        !child.id.includes(' ', prefix.length),
    );
    return children.map((child) => ({
      value: child.id.slice(prefix.length),
      description: child.summary,
    }));
  }

  const tokens = context.tokenize(words, flags);
  const last = tokens.at(-1);
  const takesFlags = tokens.every(({ type }) => type !== 'separator');
  const wanting =
    last?.type === 'flag' &&
    last.flag.kind === 'value' &&
    !last.negated &&
    last.value === undefined;
  if (wanting) {
    return valuesOf(last.flag, partial, words.slice(0, last.start));
  }

  const given = new Set(tokens.flatMap((token) => (token.type === 'flag' ? token.flag.name : [])));
  const offered = flags.filter(({ runs }) => id === '' || runs === undefined || runs === '--help');
  if (takesFlags && partial.startsWith('-')) {
    const own = context.tokenize([partial], flags).at(-1);
    if (own?.type !== 'flag' || own.value === undefined) {
      return matching(flagCandidates(offered, given, partial), partial);
    }

    const lead = partial.slice(0, partial.length - own.value.length);
    const { candidates, directive } =
      own.flag.kind === 'value' ? valuesOf(own.flag, own.value) : NOTHING;
    return {
      candidates: candidates.map((candidate) => ({ ...candidate, value: lead + candidate.value })),
      directive,
    };
  }

  const positionals = tokens.flatMap(({ type, text }) => (type === 'positional' ? text : []));
  if (id === 'help') {
    return matching(commandsBelow(routed(positionals).id), partial);
  }

  const commands = positionals.length === 0 ? matching(commandsBelow(id), partial) : NOTHING;
  const argument = args[positionals.length] ?? args.find(({ multiple }) => multiple);
  if (commands.candidates.length > 0) {
    return commands;
  }
  if (argument) {
    return valuesOf(argument, partial);
  }

  const longFlags = flagCandidates(offered, given, partial).filter(({ value }) =>
    value.startsWith('--'),
  );
  return takesFlags && !commandAt(id)?.isTopic ? matching(longFlags, partial) : NOTHING;
}
