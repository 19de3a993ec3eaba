/** What the config files supply to the command that is being run. */
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import {
  displayPath,
  isInProject,
  quote,
  type Context,
  type FlagDefault,
  type ParameterInfo,
  UsageError,
  type StocktakeError,
} from 'stocktake/sdk';
import type { ConfigFile } from './discovery.js';
import { isFileSetting, projectMaySet } from './keys.js';
import { flagsOfRules, requireGivenOtherwise } from './lapses.js';
import {
  activeProfile,
  placeOf,
  readLayer,
  sourceOf,
  textsOf,
  valuesFor,
  type Found,
  type Layer,
} from './layers.js';
import { flagNames, warnOfUnknownKeys } from './unknown-keys.js';

/** These are how a user gets help, or gets out of trouble. */
const NEVER_BLOCKED = /^(help|plugins|autocomplete|config)( |$)/;

function isBeingValidated(file: ConfigFile, { command, values, cwd }: Context): boolean {
  const paths = command.id === 'validate' ? [values.path].flat().map(String) : [];
  return paths.some((path) => !isAbsolute(displayPath(file.path, resolve(cwd, path))));
}

/** Runs `work`. If `file` may not block this command, its failure is reported and passed over. */
async function tolerantly<T>(
  file: ConfigFile | undefined,
  context: Context,
  work: () => T | Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error) || !('exitCode' in error)) {
      throw error;
    }

    const { message, hint, code } = error as StocktakeError;
    if (file && isBeingValidated(file, context)) {
      // The policy in it is not being applied, so the run must not pass.
      const next = hint?.includes('--no-config') ? 'its settings are not in force' : hint;
      context.reportError(new UsageError(message, { code, hint: next }));
    } else if (context.resilient || NEVER_BLOCKED.test(context.command.id)) {
      // The config commands read the files themselves, and say what is wrong.
      if (!context.command.id.startsWith('config')) {
        context.terminal.warn(message);
      }
    } else {
      throw error;
    }
    return undefined;
  }
}

/** A path in a file is relative to that file, and on the command line to the working folder. */
function asTyped(text: string, file: ConfigFile, { cwd }: Context): string {
  const isPlaced = isAbsolute(text) || /^(-$|~)/.test(text);
  const path = isPlaced ? text : relative(cwd, resolve(dirname(file.path), text)) || '.';
  return /^[\w./~-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

/** Leaves out, with a warning, what a project file may not set. */
export function permitted(found: readonly Found[], flag: ParameterInfo, context: Context): Found[] {
  return found.filter(({ layer, path, value }) => {
    if (layer.layer !== 'project') {
      return true;
    }

    const ignore = (reason: string, hint: string): false => {
      const place = placeOf(layer, path, 'key', context);
      context.terminal.warn(`${place}: ignored ${quote(path.join('.'))}, ${reason}`, hint);
      return false;
    };

    if (!projectMaySet(flag)) {
      const hint = 'give it on the command line, in the environment or in your user config';
      return ignore('which a project file may not set', hint);
    }
    if (flag.staysOn && value !== true) {
      return ignore('which a project file may only set to true', `type --no-${flag.name} instead`);
    }

    const texts = [value].flat().filter((item) => typeof item === 'string');
    if (!flag.staysInProject || texts.every((text) => isInProject(text, layer.path))) {
      return true;
    }

    const typed = texts.map((text) => `--${flag.name} ${asTyped(text, layer, context)}`);
    return ignore('which leads outside the project', `to allow it, add ${typed.join(' ')}`);
  });
}

export async function defaultsFor(
  files: readonly ConfigFile[],
  context: Context,
): Promise<Record<string, FlagDefault>> {
  const { command, host } = context;
  const flagsIn = (id: string): string[] | undefined =>
    `${command.id} `.startsWith(id && `${id} `) ? flagNames(command, id) : undefined;
  const read: Layer[] = [];
  for (const file of files) {
    await tolerantly(file, context, async () => read.push(await readLayer(file, context)));
  }

  const profile = await tolerantly(undefined, context, () => activeProfile(read, context));
  const layers: Layer[] = [];
  for (const layer of read) {
    await tolerantly(layer, context, () => {
      if (!command.id.startsWith('plugins')) {
        warnOfUnknownKeys(layer, flagsIn, context, profile);
      }

      layers.push(layer);
    });
  }

  const ruleFlags = await flagsOfRules(context);

  const defaults: Record<string, FlagDefault> = {};
  for (const flag of command.flags.filter(isFileSetting)) {
    const written = valuesFor(command, flag, layers, profile);
    const found = permitted(written, flag, context).at(-1);
    if (written.length > 0 && !found && ruleFlags.has(flag.name)) {
      requireGivenOtherwise(flag, context);
    }
    // A "quiet" in a file must not silence the commands that find it.
    if (!found || (flag.name === 'quiet' && command.id.startsWith('config'))) {
      continue;
    }

    await tolerantly(found.layer, context, async () => {
      const value = {
        texts: textsOf(found, flag, context),
        source: sourceOf(found.layer, found.path),
      };
      // Left to the parser, a wrong value would stop the command.
      if (NEVER_BLOCKED.test(command.id) || isBeingValidated(found.layer, context)) {
        await host.check(command.id, flag.name, value.texts, value.source);
      }

      defaults[flag.name] = value;
    });
  }

  return defaults;
}
