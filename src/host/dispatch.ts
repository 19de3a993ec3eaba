/** Finds the command that a line names, and runs it or shows its help. */
import { UsageError } from '../errors.js';
import { assign, helpHint } from '../parser/parse-line.js';
import { childrenOf, type CommandInfo } from '../sdk/command-info.js';
import { route, type Route } from '../parser/route.js';
import { tokenize } from '../parser/tokenize.js';
import { modeOf } from '../runtime/value-sources.js';
import type { Session } from '../runtime/session.js';
import { quote } from '../text/escape.js';
import { nearest } from '../text/suggest.js';
import { showHelp } from './help-page.js';

/** How far a run got, which decides how its failure is reported. */
export interface Attempt {
  session: Session | undefined;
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
  const otherwise = guess ? `did you mean "stocktake ${guess.id}"?` : helpHint({ id: below });
  return new UsageError(`unknown command ${quote(`${below} ${word}`.trimStart())}`, {
    code: 'unknown_command',
    hint: idle ? `the plugin ${idle.alias} is not running: ${remedy ?? ''}` : otherwise,
  });
}

function showVersion({ config, terminal }: Session): Promise<void> {
  const { name, version, platform, arch, userAgent } = config;
  if (!terminal.json) return terminal.write(`${userAgent}\n`);
  terminal.printJson({ name, version, platform, arch, node: process.versions.node });
  return Promise.resolve();
}

export async function dispatch(
  session: Session,
  line: readonly string[],
  attempt: Attempt,
): Promise<void> {
  const { config, registry, terminal } = session;
  const { id, words } = await routeLine(session, line);
  const oclifId = id.replaceAll(' ', ':');
  const argv = [...words];
  const command = await registry.load(id);
  const { info, definition } = command;
  attempt.command = info;

  const { flags: given, mistake } = assign(words, info);
  const isGlobal = (name: string): boolean =>
    info.flags.some((flag) => flag.name === name && flag.global);
  terminal.configure(modeOf((name) => (isGlobal(name) ? given.get(name)?.[0] : undefined)));
  await config.runHook('init', { id: oclifId || undefined, argv });

  const tokens = tokenize(words, info.flags);
  const first = tokens.find(({ type }) => type !== 'flag');
  const standIns = info.flags.flatMap(({ name, runs }) =>
    runs && given.get(name)?.[0] === 'true' ? runs : [],
  );
  const [standIn] = standIns.includes('--help') ? ['--help'] : standIns;
  if (standIn === '--version') return showVersion(session);
  if (standIn !== undefined && standIn !== '--help') {
    const kept = tokens.filter((token) =>
      token.type === 'flag' ? token.flag.global && !token.flag.runs : id === '',
    );
    const spans = new Map(kept.map(({ start, end }) => [start, words.slice(start, end)]));
    return dispatch(session, [...standIn.split(' '), ...[...spans.values()].flat()], attempt);
  }

  const holdsCommands =
    info.args.length === 0 && !info.extraArgs && childrenOf(id, registry.outlines()).length > 0;
  if (holdsCommands && first?.type === 'positional') {
    const asked = {
      id: [oclifId, first.text].filter(Boolean).join(':'),
      argv: argv.toSpliced(first.start, 1),
    };
    if ((await config.runHook('command_not_found', asked)).successes.length > 0) return;
    throw unknownCommand(session, id, first.text);
  }

  if (standIn === '--help') return showHelp(session, id);
  if (info.isTopic) {
    const early =
      first?.type === 'unknown' && mistake?.hint === helpHint(info) && words.length > first.end;
    if (early)
      throw new UsageError(mistake.message, {
        code: mistake.code,
        hint: "put a command's own flags after its name",
      });
    if (mistake) throw mistake;
    return showHelp(session, id);
  }

  let error: Error | undefined;
  try {
    attempt.isPlain = definition?.sdk === undefined;
    if (attempt.isPlain)
      await (await import('./plain-command.js')).runPlain(session, command, words);
    else await config.runCommand(oclifId, argv);
  } catch (caught) {
    error = caught as Error;
    throw caught;
  } finally {
    await config.runHook('finally', {
      id: oclifId,
      argv,
      Command: config.findCommand(oclifId),
      error,
    });
  }
}
