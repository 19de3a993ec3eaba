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

export function warnOfUnknownKeys(
  layer: Layer,
  flagsIn: FlagsIn,
  context: Context,
  profile?: string,
): void {
  const ids = context.host.outlines().map(({ id }) => id);

  function check(scope: readonly string[], words: readonly string[]): void {
    const table = valueAt(layer.settings, [...scope, ...words]);
    const id = words.join(' ');
    const flags = flagsIn(id);
    if (!flags || table === null) {
      return;
    }
    if (!isTable(table)) {
      throw badConfig(
        `${placeOf(layer, [...scope, ...words], 'value', context)}: ${quote([...scope, ...words].join('.'))} must be a table of settings`,
      );
    }

    const below = ids
      .filter((other) => wordsOf(other).slice(0, -1).join(' ') === id)
      .map((other) => wordsOf(other).at(-1) ?? '');
    const isTop = scope.length + words.length === 0;
    for (const [key, value] of Object.entries(table)) {
      if (isTop && key === PROFILES && isTable(value)) {
        for (const name of Object.keys(value)) {
          check([PROFILES, name], []);
        }
      } else if (flags.includes(key) || (isTop && key === '$schema')) {
        continue;
      } else if (below.includes(key) && (isTable(value) || value === null || key !== 'config')) {
        check(scope, [...words, key]);
      } else {
        const guess = nearest(key.replace(/_|(?<=[a-z])(?=[A-Z])/g, '-'), [
          ...flags,
          ...below.filter((name) => name !== key),
          ...(isTop ? [PROFILES] : []),
        ]);
        // A table may be that of a plugin which is switched off, or which this command does not load.
        const isIdle = ({ origin, commands }: PluginInfo): boolean =>
          /installed|linked/.test(origin) && commands.length === 0;
        if (
          words.length === 0 &&
          guess === undefined &&
          isTable(value) &&
          context.host.plugins.some(isIdle)
        ) {
          continue;
        }

        const owner =
          isTop && flagsIn(context.command.id)?.includes(key)
            ? `put it under [${wordsOf(context.command.id).join('.')}]`
            : undefined;
        const advice = owner ?? (guess === undefined ? undefined : `did you mean "${guess}"?`);
        const place = placeOf(layer, [...scope, ...words, key], 'key', context);
        const message = `${place}: unknown key ${quote([...words, key].join('.'))}${advice ? `; ${advice}` : ''}`;
        const isInForce = scope.length === 0 || scope[1] === profile;
        const isForThisCommand =
          id === context.command.id ||
          owner !== undefined ||
          guess === context.command.id ||
          holdsKey(value, context.command.id);
        if (isInForce && isForThisCommand && isGate(context)) {
          reportLapse(message, 'mend or remove it, or install the plugin that it is for', context);
        } else {
          context.terminal.warn(message);
        }
      }
    }
  }

  check([], []);
}
