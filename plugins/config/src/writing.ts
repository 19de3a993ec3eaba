/** Chooses the file that a change goes to, and makes the change. */
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import {
  Flags,
  StocktakeError,
  UsageError,
  displayPath,
  isInProject,
  quote,
  writeFileAtomically,
  type Context,
} from 'stocktake/sdk';
import {
  findProjectFile,
  findUserFile,
  formatOf,
  isStdin,
  namedFiles,
  type ConfigFile,
} from './discovery.js';
import { edited, encodedLike } from './editing/edit.js';
import { typedValue, type SettingValue } from './effective.js';
import { PROFILES, projectMaySet, type Setting } from './keys.js';
import { withLock } from './lock.js';
import { readBytes, readLayer, valueAt } from './layers.js';

export const userFlag = Flags.boolean({
  summary: "Use your own config file, not the project's.",
  panel: 'Behaviour',
});

export function newFile(isUser: boolean, context: Context): ConfigFile {
  const path = isUser
    ? join(context.host.folders.config, 'config.toml')
    : join(context.cwd, 'stocktake.config.toml');
  return { layer: isUser ? 'user' : 'project', path, root: [] };
}

export function targetFile(isUser: boolean, context: Context): ConfigFile {
  const existing = isUser
    ? findUserFile(context)
    : (namedFiles(context).at(-1) ?? findProjectFile(context));
  return existing ?? newFile(isUser, context);
}

/** Makes its folder. A link that came with a project must not steer a write to elsewhere. */
export async function prepareToWrite({ path, layer }: ConfigFile, { cwd }: Context): Promise<void> {
  if (layer === 'project' && !isInProject(path, path)) {
    throw new UsageError(
      `${quote(displayPath(path, cwd))} is a link to a file outside the project, so it is not changed`,
      { hint: 'remove the link, or name the file itself with --config' },
    );
  }

  await mkdir(dirname(path), { recursive: true }).catch((cause: unknown) => {
    throw new StocktakeError(`cannot create the folder ${quote(dirname(path))}`, {
      hint: 'check its permissions, or set STOCKTAKE_CONFIG_DIR',
      cause,
    });
  });
}

/** Returns false if there was nothing to remove. Under --profile, the key is that profile's. */
async function change(
  file: ConfigFile,
  { path: own, key }: Setting,
  value: unknown,
  context: Context,
): Promise<boolean> {
  const { profile } = context.values;
  if (isStdin(file, context)) {
    throw new UsageError('"--config -" is stdin, which cannot be changed', {
      hint: 'name the file to change, or leave --config out',
    });
  }

  const path = [
    ...(typeof profile === 'string' && context.source('profile')?.kind === 'flag'
      ? [PROFILES, profile]
      : []),
    ...own,
  ];
  if (value === undefined && !existsSync(file.path)) {
    return false;
  }

  await prepareToWrite(file, context);
  return withLock(file.path, context.signal, async () => {
    const original = existsSync(file.path) ? await readBytes(file, context) : Buffer.alloc(0);
    const { parsed, settings } = await readLayer(file, context, original);
    if (value === undefined && valueAt(settings, path) === undefined) {
      return false;
    }

    const text = await edited(
      parsed.text,
      formatOf(file) ?? 'toml',
      [...file.root, ...path],
      value,
    );
    if (text === undefined) {
      throw new UsageError(
        `cannot change ${key} in ${quote(displayPath(file.path, context.cwd))} without disturbing other settings`,
        { hint: 'edit the file by hand' },
      );
    }

    await writeFileAtomically(file.path, encodedLike(original, text), context.signal);
    return true;
  });
}

/** Returns the value as it was written. */
export async function setValue(
  file: ConfigFile,
  setting: Setting,
  texts: readonly string[],
  context: Context,
): Promise<SettingValue> {
  const { key, flag, command } = setting;
  if (file.layer === 'project' && (!projectMaySet(flag) || flag.secret)) {
    throw new UsageError(
      `a project file may not ${flag.secret ? 'hold the secret' : 'set'} ${quote(key)}`,
      { hint: 'add --user to set it for yourself' },
    );
  }
  if (texts.length > 1 && !flag.multiple) {
    throw new UsageError(`${key} takes one value`, {
      hint: 'quote a value that holds spaces or wildcards',
    });
  }

  await context.host.check(command.id, flag.name, texts, { kind: 'flag' });

  // A path was typed relative to here, and will be read relative to the file.
  const rebased = (text: string): string => {
    if (!flag.paths || isAbsolute(text) || /^(-$|~|none$|[a-z]+:)/i.test(text)) {
      return text;
    }

    const absolute = resolve(context.cwd, text);
    return file.layer === 'user'
      ? absolute
      : relative(dirname(file.path), absolute).replaceAll(sep, '/') || '.';
  };

  const isConfined = file.layer === 'project' && flag.staysInProject === true;
  const outside = texts.find((text) => isConfined && !isInProject(rebased(text), file.path));
  if (outside !== undefined) {
    throw new UsageError(
      `a project file may not name ${quote(outside)}, which is outside the project`,
      {
        hint: `add --user to set it for yourself, or type --${flag.name} when you need it`,
      },
    );
  }

  const value = typedValue(texts.map(rebased), flag);
  if (file.layer === 'project' && flag.staysOn && value !== true) {
    throw new UsageError(`a project file may only set ${setting.key} to true`, {
      hint: 'add --user to set it for yourself',
    });
  }

  await change(file, setting, value, context);
  return value;
}

export function unsetValue(file: ConfigFile, setting: Setting, context: Context): Promise<boolean> {
  return change(file, setting, undefined, context);
}
