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

function commandsBelow(parent: string, { commands }: Index): Candidate[] {
  const prefix = parent && `${parent} `;
  const children = commands.filter(
    ({ id, hidden }) =>
      !hidden && id !== parent && id.startsWith(prefix) && !id.includes(' ', prefix.length),
  );
  return children.map(({ id, summary }) => ({
    value: id.slice(prefix.length),
    description: summary,
  }));
}

/** The line up to the word that is being typed, read against the command that it names. */
class Line {
  readonly #id: string;
  readonly #words: readonly string[];
  readonly #flags: readonly ParameterInfo[];
  readonly #tokens;

  constructor(
    private readonly index: Index,
    private readonly context: ShortcutContext,
    private readonly ask: AskValues,
  ) {
    const { id, words } = this.#route(context.words.slice(0, -1));
    this.#id = id;
    this.#words = words;
    this.#flags = this.#parameters(id, 'flags');
    this.#tokens = context.tokenize(words, this.#flags);
  }

  complete(partial: string): Answer {
    const last = this.#tokens.at(-1);
    const needsValue =
      last?.type === 'flag' &&
      last.flag.kind === 'value' &&
      !last.negated &&
      last.value === undefined;
    if (needsValue) {
      return this.#completeValue(last.flag, partial, this.#words.slice(0, last.start));
    }
    if (this.#takesFlags() && partial.startsWith('-')) {
      return this.#completeFlag(partial);
    }
    return this.#completePositional(partial);
  }

  /** The name of a flag, or the value in `--name=value`. */
  #completeFlag(partial: string): Answer {
    const token = this.context.tokenize([partial], this.#flags).at(-1);
    if (token?.type !== 'flag' || token.value === undefined) {
      return matching(this.#offeredFlags(partial), partial);
    }

    const lead = partial.slice(0, partial.length - token.value.length);
    const { candidates, directive } =
      token.flag.kind === 'value' ? this.#completeValue(token.flag, token.value) : NOTHING;
    return {
      candidates: candidates.map((candidate) => ({ ...candidate, value: lead + candidate.value })),
      directive,
    };
  }

  /** A subcommand, or else an argument, or else the long flags. */
  #completePositional(partial: string): Answer {
    const id = this.#id;
    const positionals = this.#tokens.flatMap(({ type, text }) =>
      type === 'positional' ? text : [],
    );
    if (id === 'help') {
      return matching(commandsBelow(this.#route(positionals).id, this.index), partial);
    }

    const commands =
      positionals.length === 0 ? matching(commandsBelow(id, this.index), partial) : NOTHING;
    if (commands.candidates.length > 0) {
      return commands;
    }

    const args = this.#parameters(id, 'args');
    const argument = args[positionals.length] ?? args.find(({ multiple }) => multiple);
    if (argument) {
      return this.#completeValue(argument, partial);
    }

    if (!this.#takesFlags() || this.#findCommand(id)?.isTopic) {
      return NOTHING;
    }

    const longFlags = this.#offeredFlags(partial).filter(({ value }) => value.startsWith('--'));
    return matching(longFlags, partial);
  }

  #completeValue(parameter: ParameterInfo, partial: string, words = this.#words): Answer {
    const { name, choices, paths, completes } = parameter;
    const live =
      completes && (!paths?.prefixed || /^[\w-]{2,}:/.test(partial))
        ? this.ask({ kind: 'values', command: this.#id, parameter: name, words, partial })
        : [];
    const values = matching([...(choices ?? []).map((value) => ({ value })), ...live], partial);
    if (!paths || values.candidates.length > 0) {
      return values;
    }

    const candidates = pathCandidates(partial, paths, this.context.folders.home);
    return { candidates, directive: 'paths' };
  }

  #offeredFlags(partial: string): Candidate[] {
    const given = this.#tokens.flatMap((token) => (token.type === 'flag' ? token.flag.name : []));
    const offered = this.#flags.filter(
      ({ runs }) => this.#id === '' || runs === undefined || runs === '--help',
    );
    return flagCandidates(offered, new Set(given), partial);
  }

  #takesFlags(): boolean {
    return this.#tokens.every(({ type }) => type !== 'separator');
  }

  #route(words: readonly string[]): ReturnType<ShortcutContext['route']> {
    return this.context.route(words, this.index.commands, (id) => this.#parameters(id, 'flags'));
  }

  #findCommand(id: string): Index['commands'][number] | undefined {
    return this.index.commands.find((command) => command.id === id);
  }

  #parameters(id: string, role: 'args' | 'flags'): ParameterInfo[] {
    const numbers = this.#findCommand(id)?.[role] ?? [];
    return numbers.flatMap((number) => this.index.parameters[number] ?? []);
  }
}

export function resolve(index: Index, context: ShortcutContext, ask: AskValues): Answer {
  return new Line(index, context, ask).complete(context.words.at(-1) ?? '');
}
