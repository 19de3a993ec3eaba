/** The value in force for each setting, with where it came from and what it overrides. */
import {
  BadParameter,
  nearest,
  type CommandInfo,
  type Context,
  type ParameterInfo,
  type ValueType,
} from 'stocktake/sdk';
import { permitted } from './defaults.js';
import { findFiles } from './discovery.js';
import { isFileSetting, settingOf, settingsOf, wordsOf, type Setting } from './keys.js';
import {
  activeProfile,
  readLayer,
  sourceOf,
  textsOf,
  valueAt,
  valuesFor,
  type Layer,
} from './layers.js';
import { flagNames, warnOfUnknownKeys } from './unknown-keys.js';

export const MASK = '********';

type Scalar = string | number | boolean;
export type SettingValue = Scalar | readonly Scalar[];

export interface Sourced {
  readonly value: unknown;
  readonly layer: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly profile?: string | undefined;
  readonly variable?: string | undefined;
}

export interface Effective extends Sourced {
  readonly key: string;
  /** The nearest first. */
  readonly overrides: readonly Sourced[];
}

/** Texts as the JSON value that a config file would hold. */
export function typedValue(
  texts: readonly string[],
  { jsonType, multiple }: ParameterInfo,
): SettingValue {
  const typed = (text: string): Scalar => {
    if (jsonType === 'boolean') {
      return /^(true|yes|y|on|1)$/i.test(text);
    }
    return jsonType !== 'string' && Number.isFinite(Number(text)) ? Number(text) : text;
  };

  return multiple ? texts.map(typed) : typed(texts[0] ?? '');
}

export class Settings {
  private constructor(
    private readonly context: Context,
    private readonly commands: readonly CommandInfo[],
    private readonly layers: readonly Layer[],
    private readonly profile: string | undefined,
  ) {}

  static async read(context: Context): Promise<Settings> {
    const commands = await context.host.commands();
    const layers = await Promise.all(findFiles(context).map((file) => readLayer(file, context)));
    const flagsIn = (id: string): string[] | undefined => {
      const command = commands.find((known) => known.id === id);
      return command && flagNames(command);
    };

    for (const layer of layers) {
      warnOfUnknownKeys(layer, flagsIn, context);
    }

    return new Settings(context, commands, layers, activeProfile(layers, context));
  }

  /** Every setting, and each inherited flag that a file sets for one command alone. */
  get all(): Setting[] {
    const scopes = this.profile === undefined ? [[]] : [[], ['profiles', this.profile]];
    const isSet = ({ path }: Setting): boolean =>
      this.layers.some(({ settings }) =>
        scopes.some((scope) => valueAt(settings, [...scope, ...path]) !== undefined),
      );
    const inherited = this.commands.flatMap((command) =>
      command.flags
        .filter((flag) => isFileSetting(flag) && flag.declaredBy !== command.id)
        .map((flag) => settingOf(command, flag)),
    );
    return [...settingsOf(this.commands), ...inherited.filter(isSet)];
  }

  /** Throws if the value in force is one that the command would refuse. */
  async effective({ key, flag, command }: Setting, reveal = false): Promise<Effective> {
    const { context } = this;
    const nowhere = { file: null, line: null };
    const offers = permitted(
      valuesFor(command, flag, this.layers, this.profile),
      flag,
      context,
    ).map((found) => {
      const source = sourceOf(found.layer, found.path);
      const line = sourceOf(found.layer, found.path, 'key').line ?? null;
      return {
        texts: textsOf(found, flag, context),
        source,
        shown: { layer: found.layer.layer, file: source.file, line, profile: found.profile },
      };
    });
    const given = context.host.fromEnvironment(flag);
    const all = [
      ...offers,
      ...(given
        ? [{ ...given, shown: { layer: 'environment', ...nowhere, variable: flag.env } }]
        : []),
    ];
    const top = all.at(-1);
    if (top) {
      await context.host.check(command.id, flag.name, top.texts, top.source);
    }

    const fallback: Sourced = {
      value: flag.default ?? (flag.multiple ? [] : null),
      layer: 'default',
      ...nowhere,
    };
    const set = all
      .map(({ texts, shown }): Sourced => ({
        value: flag.secret && !reveal ? MASK : typedValue(texts, flag),
        ...shown,
      }))
      .reverse();
    const [first = fallback, ...overrides] = [
      ...set,
      ...(flag.defaultHelp !== undefined && flag.default !== undefined ? [fallback] : []),
    ];
    return { key, ...first, overrides };
  }
}

/** A key such as `scan.max-files`. */
export const keyType: ValueType<Setting> = {
  placeholder: 'KEY',
  async parse(text, { host }) {
    const commands = await host.commands();
    const words = text.split('.');
    const command = commands.find(
      ({ id }) => wordsOf(id).join('.') === words.slice(0, -1).join('.'),
    );
    const flag = command?.flags.find(
      (known) => isFileSetting(known) && known.name === words.at(-1),
    );
    if (command && flag) {
      return settingOf(command, flag);
    }

    const keys = settingsOf(commands).map(({ key }) => key);
    const guess = nearest(text, keys) ?? keys.find((key) => key.endsWith(`.${text}`));
    throw new BadParameter('is not a setting', {
      hint:
        guess === undefined
          ? '"stocktake config show --all" lists them'
          : `did you mean "${guess}"?`,
    });
  },
  complete: async (_, { host }) =>
    settingsOf(await host.commands()).map(({ key, flag }) => ({
      value: key,
      description: flag.summary,
    })),
};
