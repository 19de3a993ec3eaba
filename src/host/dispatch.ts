/** Finds the command that a line names, and runs it or shows its help. */
import { existsSync } from 'node:fs';
import { UsageError } from '../errors.js';
import { helpHint, parseLine, type ParsedLine } from './parser/parse-line.js';
import { childrenOf, route } from './parser/route.js';
import { commandCall } from './runtime/command-call.js';
import type { LoadedCommand } from './runtime/loaded-command.js';
import type { Session } from './runtime/session.js';
import { modeOf } from './runtime/value-sources.js';
import type { CommandCall } from '../sdk/command-call.js';
import type { CommandInfo, ParameterInfo } from '../sdk/command-info.js';
import type { Route } from '../sdk/tokens.js';
import type { StreamTerminal } from './terminal/stream-terminal.js';
import { quote } from '../text/escape.js';
import { shellWord } from '../text/shell.js';
import { nearest } from '../text/suggest.js';
import { showHelp } from './help-page.js';

/** How far a run got, which decides how its failure is reported. */
export interface Attempt {
  session: Session | undefined;
  /** Set once the line has been read against its flags. */
  command: CommandInfo | undefined;
  isPlain: boolean;
}

export async function routeLine({ registry }: Session, line: readonly string[]): Promise<Route> {
  const globals = (await registry.globals()).map(({ info }) => info);
  return route(line, registry.outlines(), (id) => [...registry.topicFlags(id), ...globals]);
}

export function unknownCommand(session: Session, below: string, word: string): UsageError {
  const visible = session.registry.outlines().filter(({ hidden }) => !hidden);
  const lastWord = (id: string): string => id.slice(id.lastIndexOf(' ') + 1);
  // "stocktake install" probably means "stocktake plugins install".
  const [guess] = [childrenOf(below, visible), below === '' ? visible : []].flatMap((commands) => {
    const name = nearest(
      word,
      commands.map(({ id }) => lastWord(id)),
    );
    return commands.filter(({ id }) => lastWord(id) === name);
  });
  const idle = session.host.plugins.find(
    ({ alias, state }) =>
      state !== 'enabled' &&
      state !== 'replaced' &&
      below === '' &&
      alias.split(/[/-]/).includes(word),
  );
  const remedy =
    idle?.state === 'disabled' ? `run "stocktake plugins enable ${idle.alias}"` : idle?.reason;
  const isPath = below === '' && (/[\\/]/.test(word) || existsSync(word));
  const toScan = `to take stock of it, run: stocktake scan ${shellWord(word)}`;
  const otherwise =
    isPath && (!guess || /[./\\]/.test(word))
      ? toScan
      : guess
        ? `did you mean "stocktake ${guess.id}"?`
        : helpHint({ id: below });
  return new UsageError(`unknown command ${quote(`${below} ${word}`.trimStart())}`, {
    code: 'unknown_command',
    hint: idle ? `the plugin ${idle.alias} is not running: ${remedy ?? ''}` : otherwise,
  });
}

function showVersion({ config, terminal }: Session): Promise<void> {
  const { name, version, platform, arch, userAgent } = config;
  if (!terminal.json) {
    return terminal.write(`${userAgent}\n`);
  }

  terminal.printJson({ name, version, platform, arch, node: process.versions.node });
  return Promise.resolve();
}

/** A flag of the command's own that has the name or the letter of a global one is only its own. */
export function applyGlobalFlags(
  terminal: StreamTerminal,
  flags: readonly ParameterInfo[],
  line: ParsedLine,
): void {
  const globals = new Set(flags.filter(({ global }) => global).map(({ name }) => name));
  terminal.configure(modeOf((name) => (globals.has(name) ? line.flags.get(name)?.[0] : undefined)));
}

/** What a flag such as `--help` or `--install-completion` runs in place of the command. */
function replacementOf({ flags }: CommandInfo, line: ParsedLine): string | undefined {
  const asked = flags.flatMap(({ name, runs }) =>
    runs && line.flags.get(name)?.[0] === 'true' ? runs : [],
  );
  return asked.includes('--help') ? '--help' : asked[0];
}

/** The global flags go along to the replacement, and so do positionals if no command was named. */
function wordsToKeep({ id }: CommandInfo, { tokens, words }: ParsedLine): string[] {
  const kept = tokens.filter((token) =>
    token.type === 'flag' ? token.flag.global && !token.flag.runs : id === '',
  );
  const spans = new Map(kept.map(({ start, end }) => [start, words.slice(start, end)]));
  return [...spans.values()].flat();
}

/** A topic takes no words but its own flags. */
function topicError(topic: CommandInfo, { error, tokens, words }: ParsedLine): Error | undefined {
  const first = tokens.find(({ type }) => type !== 'flag');
  const isEarly =
    first?.type === 'unknown' && error?.hint === helpHint(topic) && words.length > first.end;
  if (!isEarly) {
    return error;
  }
  return new UsageError(error.message, {
    code: error.code,
    hint: "put a command's own flags after its name",
  });
}

/** A hook that only takes note of the word, and neither returns something nor runs a command, has not handled it. */
async function isHandledByPlugin(
  { config }: Session,
  asked: { id: string; argv: string[] },
): Promise<boolean> {
  const runCommand = config.runCommand.bind(config);
  const commands = { run: 0 };
  config.runCommand = async <T>(...given: Parameters<typeof runCommand>): Promise<T> => {
    const result = await runCommand<T>(...given);
    commands.run++;
    return result;
  };

  const { successes } = await config.runHook('command_not_found', asked);
  return successes.some(({ result }) => commands.run > 0 || (result ?? false) !== false);
}

type SdkRun = (argv: string[], config: Session['config'], call: CommandCall) => Promise<unknown>;

/** As oclif's `runCommand`, but the command gets the line as it has been read. */
async function runSdkCommand(
  session: Session,
  command: LoadedCommand,
  line: ParsedLine,
  argv: string[],
): Promise<void> {
  const { config } = session;
  const Command = command.definition as NonNullable<typeof command.definition> & { run: SdkRun };
  await config.runHook('prerun', { argv, Command });
  const result = await Command.run(argv, config, commandCall(session, command, line));
  await config.runHook('postrun', { argv, Command, result });
}

export async function dispatch(
  session: Session,
  typed: readonly string[],
  attempt: Attempt,
): Promise<void> {
  const { config, registry, terminal } = session;
  const { id, words } = await routeLine(session, typed);
  const command = await registry.load(id);
  const { info } = command;
  const line = parseLine(words, info);
  applyGlobalFlags(terminal, info.flags, line);
  attempt.command = info;

  // oclif's hooks get a copy, which they may change.
  const [oclifId, argv] = [id.replaceAll(' ', ':'), [...words]];
  await config.runHook('init', { id: oclifId || undefined, argv });

  const replacement = replacementOf(info, line);
  if (replacement === '--version') {
    return showVersion(session);
  }
  if (replacement !== undefined && replacement !== '--help') {
    return dispatch(session, [...replacement.split(' '), ...wordsToKeep(info, line)], attempt);
  }

  const first = line.tokens.find(({ type }) => type !== 'flag');
  const holdsCommands =
    info.args.length === 0 && !info.extraArgs && childrenOf(id, registry.outlines()).length > 0;
  if (holdsCommands && first?.type === 'positional') {
    const asked = {
      id: [oclifId, first.text].filter(Boolean).join(':'),
      argv: argv.toSpliced(first.start, 1),
    };
    if (await isHandledByPlugin(session, asked)) {
      return;
    }
    throw unknownCommand(session, id, first.text);
  }

  if (replacement === '--help') {
    return showHelp(session, id);
  }
  if (info.isTopic) {
    const error = topicError(info, line);
    if (error) {
      throw error;
    }
    return showHelp(session, id);
  }

  let error: Error | undefined;
  try {
    attempt.isPlain = command.definition?.sdk === undefined;
    if (attempt.isPlain) {
      await (await import('./plain-command.js')).runPlain(session, command, line);
    } else {
      await runSdkCommand(session, command, line, argv);
    }
  } catch (caught) {
    error = caught as Error;
    throw caught;
  } finally {
    const Command = config.findCommand(oclifId);
    await config.runHook('finally', { id: oclifId, argv, Command, error });
  }
}
