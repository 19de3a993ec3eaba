/** Finds the command that a line names, and runs it or shows its help. */
import { UsageError } from '../errors.js';
import { helpHint, parseLine, type ParsedLine } from './parser/parse-line.js';
import { childrenOf, route } from './parser/route.js';
import { createCommandCall } from './runtime/command-call.js';
import type { LoadedCommand } from './runtime/loaded-command.js';
import type { Session } from './runtime/session.js';
import { modeOf } from './runtime/value-sources.js';
import type { CommandCall } from '../sdk/command-call.js';
import type { CommandInfo, ParameterInfo } from '../sdk/command-info.js';
import type { Route, Token } from '../sdk/tokens.js';
import type { StreamTerminal } from './terminal/stream-terminal.js';
import { showHelp } from './help-page.js';
import { unknownCommand } from './unknown-command.js';

/** How far a run got, which decides how its failure is reported. */
export interface RunProgress {
  session: Session | undefined;
  /** Set once the line has been read against its flags. */
  command: CommandInfo | undefined;
  /** The command extends oclif's class, not the SDK's. */
  isPlainOclif: boolean;
}

/** A line as oclif's hooks get it. */
interface OclifLine {
  /** With colons: `plugins:install`. */
  readonly id: string;
  /** A copy of the words, which a hook may change. */
  readonly argv: string[];
}

export async function routeLine({ registry }: Session, line: readonly string[]): Promise<Route> {
  const globals = (await registry.globals()).map(({ info }) => info);
  return route(line, registry.outlines(), (id) => [...registry.topicFlags(id), ...globals]);
}

function showVersion({ config, terminal }: Session): Promise<void> {
  const { name, version, platform, arch, userAgent } = config;
  if (!terminal.json) {
    return terminal.write(`${userAgent}\n`);
  }

  terminal.printJson({ name, version, platform, arch, node: process.versions.node });
  return Promise.resolve();
}

/** A command's own flag hides a global one with the same name or letter, and does not set the terminal's mode. */
export function applyGlobalFlags(
  terminal: StreamTerminal,
  flags: readonly ParameterInfo[],
  line: ParsedLine,
): void {
  const globals = new Set(flags.filter(({ global }) => global).map(({ name }) => name));
  terminal.configure(modeOf((name) => (globals.has(name) ? line.flags.get(name)?.[0] : undefined)));
}

/** What a flag such as `--help` or `--install-completion` runs in place of the command. */
function findReplacement({ flags }: CommandInfo, line: ParsedLine): string | undefined {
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
  const isFlagBeforeCommand =
    first?.type === 'unknown' && error?.hint === helpHint(topic) && words.length > first.end;
  if (!isFlagBeforeCommand) {
    return error;
  }
  return new UsageError(error.message, {
    code: error.code,
    hint: "put a command's own flags after its name",
  });
}

/** Returns whether a `command_not_found` hook handled the word, by returning something or by running a command. */
async function offerToPlugins(
  { config }: Session,
  { id, argv }: OclifLine,
  word: Token,
): Promise<boolean> {
  const runCommand = config.runCommand.bind(config);
  let commandsRun = 0;
  config.runCommand = async <T>(...given: Parameters<typeof runCommand>): Promise<T> => {
    const result = await runCommand<T>(...given);
    commandsRun++;
    return result;
  };

  const { successes } = await config.runHook('command_not_found', {
    id: [id, word.text].filter(Boolean).join(':'),
    argv: argv.toSpliced(word.start, 1),
  });
  return successes.some(({ result }) => commandsRun > 0 || (result ?? false) !== false);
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
  const result = await Command.run(argv, config, createCommandCall(session, command, line));
  await config.runHook('postrun', { argv, Command, result });
}

/** Runs a command of either kind, and then oclif's `finally` hook. */
async function runAnyCommand(
  session: Session,
  command: LoadedCommand,
  line: ParsedLine,
  { id, argv }: OclifLine,
  progress: RunProgress,
): Promise<void> {
  const { config } = session;
  let error: Error | undefined;
  try {
    progress.isPlainOclif = command.definition?.sdk === undefined;
    if (progress.isPlainOclif) {
      await (await import('./plain-command.js')).runPlain(session, command, line);
    } else {
      await runSdkCommand(session, command, line, argv);
    }
  } catch (caught) {
    error = caught as Error;
    throw caught;
  } finally {
    await config.runHook('finally', { id, argv, Command: config.findCommand(id), error });
  }
}

/** Where only the name of a subcommand could follow, a positional is a name that routing did not know. */
function findUnknownSubcommand(
  { registry }: Session,
  { id, args, extraArgs }: CommandInfo,
  { tokens }: ParsedLine,
): Token | undefined {
  const first = tokens.find(({ type }) => type !== 'flag');
  const takesOnlySubcommands =
    args.length === 0 && !extraArgs && childrenOf(id, registry.outlines()).length > 0;
  return takesOnlySubcommands && first?.type === 'positional' ? first : undefined;
}

export async function dispatch(
  session: Session,
  typed: readonly string[],
  progress: RunProgress,
): Promise<void> {
  const { config, registry, terminal } = session;
  const { id, words } = await routeLine(session, typed);
  const command = await registry.load(id);
  const { info } = command;
  const line = parseLine(words, info);
  applyGlobalFlags(terminal, info.flags, line);
  progress.command = info;

  const oclifLine: OclifLine = { id: id.replaceAll(' ', ':'), argv: [...words] };
  await config.runHook('init', { id: oclifLine.id || undefined, argv: oclifLine.argv });

  const replacement = findReplacement(info, line);
  if (replacement === '--version') {
    return showVersion(session);
  }
  if (replacement !== undefined && replacement !== '--help') {
    return dispatch(session, [...replacement.split(' '), ...wordsToKeep(info, line)], progress);
  }

  const unknown = findUnknownSubcommand(session, info, line);
  if (unknown) {
    if (await offerToPlugins(session, oclifLine, unknown)) {
      return;
    }
    throw unknownCommand(session, id, unknown.text);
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

  await runAnyCommand(session, command, line, oclifLine, progress);
}
