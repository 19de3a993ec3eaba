/** The error for a word that names no command, with our best guess at what was meant. */
import { existsSync } from 'node:fs';
import { UsageError } from '../errors.js';
import type { CommandOutline } from '../sdk/command-info.js';
import type { PluginInfo } from '../sdk/context.js';
import { quote } from '../text/escape.js';
import { shellWord } from '../text/shell.js';
import { nearest } from '../text/suggest.js';
import { helpHint } from './parser/parse-line.js';
import { childrenOf } from './parser/route.js';
import type { Session } from './runtime/session.js';

function lastWord({ id }: CommandOutline): string {
  return id.slice(id.lastIndexOf(' ') + 1);
}

function findNearest(
  word: string,
  commands: readonly CommandOutline[],
): CommandOutline | undefined {
  const name = nearest(word, commands.map(lastWord));
  return commands.find((command) => lastWord(command) === name);
}

/** A plugin that is not running cannot list its commands, so its name is the only clue. */
function findStoppedPlugin(word: string, plugins: readonly PluginInfo[]): PluginInfo | undefined {
  return plugins.find(
    ({ alias, state }) =>
      state !== 'enabled' && state !== 'replaced' && alias.split(/[/-]/).includes(word),
  );
}

function suggest({ registry, host }: Session, parent: string, word: string): string {
  const isTopLevel = parent === '';
  const stopped = isTopLevel ? findStoppedPlugin(word, host.plugins) : undefined;
  if (stopped) {
    const { alias, state, reason = '' } = stopped;
    const remedy = state === 'disabled' ? `run "stocktake plugins enable ${alias}"` : reason;
    return `the plugin ${alias} is not running: ${remedy}`;
  }

  const visible = registry.outlines().filter(({ hidden }) => !hidden);
  // "stocktake install" probably means "stocktake plugins install".
  const guess =
    findNearest(word, childrenOf(parent, visible)) ??
    (isTopLevel ? findNearest(word, visible) : undefined);

  const isPath = isTopLevel && (/[\\/]/.test(word) || existsSync(word));
  if (isPath && (!guess || /[./\\]/.test(word))) {
    return `to take stock of it, run: stocktake scan ${shellWord(word)}`;
  }
  return guess ? `did you mean "stocktake ${guess.id}"?` : helpHint({ id: parent });
}

/** `parent` is the id of the topic that `word` came after. */
export function unknownCommand(session: Session, parent: string, word: string): UsageError {
  return new UsageError(`unknown command ${quote(`${parent} ${word}`.trimStart())}`, {
    code: 'unknown_command',
    hint: suggest(session, parent, word),
  });
}
