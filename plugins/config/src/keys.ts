/** How a flag is named in a config file and in the environment. */
import type { CommandInfo, ParameterInfo } from 'stocktake/sdk';

export interface Setting {
  /** `scan.max-files`, or `verbose` for a global flag. */
  readonly key: string;
  readonly path: readonly string[];
  readonly flag: ParameterInfo;
  readonly command: CommandInfo;
}

export const PROFILES = 'profiles';

export function wordsOf(id: string): string[] {
  return id === '' ? [] : id.split(' ');
}

/** Flags such as --help stand for a command, and have no default to set. */
export function isSetting(flag: ParameterInfo): boolean {
  return flag.runs === undefined;
}

/** The flags that choose the files cannot be set in one. */
export function isFileSetting(flag: ParameterInfo): boolean {
  return isSetting(flag) && !(flag.global && (flag.name === 'config' || flag.name === 'no-config'));
}

export function variableOf({ declaredBy, name }: ParameterInfo): string {
  return ['stocktake', ...wordsOf(declaredBy), name].join('_').replace(/\W/g, '_').toUpperCase();
}

/** A project file may not load a plugin, so it has no say in those commands at all. */
export function projectMaySet(flag: ParameterInfo): boolean {
  return flag.projectConfig && !/^(plugins|autocomplete|config)( |$)/.test(flag.declaredBy);
}

export function settingOf(command: CommandInfo, flag: ParameterInfo): Setting {
  const path = [...wordsOf(command.id), flag.name];
  return { key: path.join('.'), path, flag, command };
}

/** Each flag once, under the command that declares it. */
export function settingsOf(commands: readonly CommandInfo[]): Setting[] {
  const visible = commands.filter(({ hidden }) => !hidden);
  return visible.flatMap((command) =>
    command.flags
      .filter((flag) => isFileSetting(flag) && flag.declaredBy === command.id)
      .map((flag) => settingOf(command, flag)),
  );
}
