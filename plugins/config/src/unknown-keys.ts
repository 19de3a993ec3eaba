/** Warns of the keys that set nothing. */
import { nearest, quote, type CommandInfo, type Context, type PluginInfo } from 'stocktake/sdk';
import { PROFILES, isFileSetting, wordsOf } from './keys.js';
import { isGate, reportLapse } from './lapses.js';
import { badConfig, isTable, placeOf, valueAt, type Layer } from './layers.js';

/** The flags that a table may set. Undefined if its command is not loaded, so we cannot say. */
export type FlagsIn = (id: string) => readonly string[] | undefined;

export function flagNames(command: CommandInfo, id = command.id): string[] {
  const reaches = (declaredBy: string): boolean => wordsOf(declaredBy).length <= wordsOf(id).length;
  return command.flags
    .filter((flag) => isFileSetting(flag) && reaches(flag.declaredBy))
    .map(({ name }) => name);
}

/** As `[tool.stocktake.validate]` holds `validate`. */
function holdsKey(value: unknown, key: string): boolean {
  return (
    isTable(value) &&
    (isTable(value[key]) || Object.values(value).some((inner) => holdsKey(inner, key)))
  );
}

/** What stays the same while one file is checked. */
interface FileCheck {
  readonly layer: Layer;
  readonly flagsIn: FlagsIn;
  readonly context: Context;
  /** The profile in force. */
  readonly profile: string | undefined;
  readonly commandIds: readonly string[];
}

/** The table of one command, and the keys that it may hold. */
interface CommandTable {
  /** `['profiles', NAME]`, or empty outside a profile. */
  readonly scope: readonly string[];
  /** The words of the command's name. */
  readonly words: readonly string[];
  /** It is the file's outermost table. */
  readonly isTop: boolean;
  readonly flags: readonly string[];
  readonly subcommands: readonly string[];
}

function guessKey(key: string, { flags, subcommands, isTop }: CommandTable): string | undefined {
  return nearest(key.replace(/_|(?<=[a-z])(?=[A-Z])/g, '-'), [
    ...flags,
    ...subcommands.filter((name) => name !== key),
    ...(isTop ? [PROFILES] : []),
  ]);
}

/** A plugin that is switched off, or that this command does not load, lists no commands. */
function mayHaveUnseenCommands({ origin, commands }: PluginInfo): boolean {
  return /installed|linked/.test(origin) && commands.length === 0;
}

function adviceFor(isMisplaced: boolean, guess: string | undefined, commandId: string): string {
  if (isMisplaced) {
    return `; put it under [${wordsOf(commandId).join('.')}]`;
  }
  return guess === undefined ? '' : `; did you mean "${guess}"?`;
}

function reportUnknownKey(
  key: string,
  value: unknown,
  table: CommandTable,
  { layer, flagsIn, context, profile }: FileCheck,
): void {
  const { scope, words, isTop } = table;
  const guess = guessKey(key, table);
  const mayBeCommand = words.length === 0 && guess === undefined && isTable(value);
  if (mayBeCommand && context.host.plugins.some(mayHaveUnseenCommands)) {
    return;
  }

  const running = context.command.id;
  const isMisplaced = isTop && flagsIn(running)?.includes(key) === true;
  const place = placeOf(layer, [...scope, ...words, key], 'key', context);
  const advice = adviceFor(isMisplaced, guess, running);
  const message = `${place}: unknown key ${quote([...words, key].join('.'))}${advice}`;

  const isInForce = scope.length === 0 || scope[1] === profile;
  const isForThisCommand =
    [words.join(' '), guess].includes(running) || isMisplaced || holdsKey(value, running);
  if (isInForce && isForThisCommand && isGate(context)) {
    reportLapse(message, 'mend or remove it, or install the plugin that it is for', context);
  } else {
    context.terminal.warn(message);
  }
}

function checkKey(key: string, value: unknown, table: CommandTable, file: FileCheck): void {
  const { scope, words, isTop, flags, subcommands } = table;
  if (isTop && key === PROFILES && isTable(value)) {
    for (const name of Object.keys(value)) {
      checkTable([PROFILES, name], [], file);
    }

    return;
  }
  if (flags.includes(key) || (isTop && key === '$schema')) {
    return;
  }

  // "config" names a flag as well as a topic, and only a table can be meant for the topic.
  if (subcommands.includes(key) && (isTable(value) || value === null || key !== 'config')) {
    checkTable(scope, [...words, key], file);
  } else {
    reportUnknownKey(key, value, table, file);
  }
}

function checkTable(scope: readonly string[], words: readonly string[], file: FileCheck): void {
  const { layer, flagsIn, context, commandIds } = file;
  const path = [...scope, ...words];
  const settings = valueAt(layer.settings, path);
  const id = words.join(' ');
  const flags = flagsIn(id);
  if (!flags || settings === null) {
    return;
  }
  if (!isTable(settings)) {
    const place = placeOf(layer, path, 'value', context);
    throw badConfig(`${place}: ${quote(path.join('.'))} must be a table of settings`);
  }

  const subcommands = commandIds
    .filter((other) => wordsOf(other).slice(0, -1).join(' ') === id)
    .map((other) => wordsOf(other).at(-1) ?? '');
  const table = { scope, words, isTop: path.length === 0, flags, subcommands };
  for (const [key, value] of Object.entries(settings)) {
    checkKey(key, value, table, file);
  }
}

export function warnOfUnknownKeys(
  layer: Layer,
  flagsIn: FlagsIn,
  context: Context,
  profile?: string,
): void {
  const commandIds = context.host.outlines().map(({ id }) => id);
  checkTable([], [], { layer, flagsIn, context, profile, commandIds });
}
