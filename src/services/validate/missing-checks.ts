/** What was asked of `validate` and cannot be done, for reasons that lie outside the files. Each fails the run. */
import { isFolder } from '../../files/paths.js';
import type { Context } from '../../sdk/context.js';
import { quote } from '../../text/escape.js';
import type { ValidationError, ValidationResult } from '../../validate/result.js';

/** What is lost with each hook that bears on the verdict. */
const LOST_WITH: Readonly<Record<string, string>> = {
  'stocktake:rules': 'rules',
  'stocktake:schemas': 'schemas',
  'stocktake:defaults': 'settings',
  'stocktake:variables': 'settings',
};

const FOLDER_FLAGS = ['require', 'max-growth'];

export function missingPluginChecks({ host }: Context): ValidationError[] {
  return host.hookFailures().flatMap(({ plugin, event, message }) => {
    const lost = LOST_WITH[event];
    if (lost === undefined) {
      return [];
    }
    return {
      code: 'plugin_failed',
      message: `the ${lost} of plugin ${plugin} were not applied: ${message}`,
      hint: `update it, or run "stocktake plugins disable ${plugin}"`,
      exitCode: 1,
    };
  });
}

/** Only typed flags count: a config file's also apply when a git hook names single files, which must not fail. */
export function missingFolderChecks(paths: readonly string[], context: Context): ValidationError[] {
  const typed = FOLDER_FLAGS.filter((flag) => context.typed(flag).length > 0);
  if (typed.length === 0 || paths.some(isFolder)) {
    return [];
  }
  return typed.map((flag) => ({
    code: 'not_checked',
    message: `--${flag} applies only to a folder, and none was named`,
    hint: `name the folder, or leave out --${flag}`,
    exitCode: 1,
  }));
}

/** A glob in a config file may be meant for other folders than these, so only typed ones count. */
export function idleGlobs(
  { unmatchedGlobs }: ValidationResult,
  context: Context,
): ValidationError[] {
  return unmatchedGlobs
    .filter(({ flag }) => context.source(flag)?.kind === 'flag')
    .map(({ flag, glob }) => ({
      code: 'idle_glob',
      message: `--${flag} had no effect: nothing that is checked matches ${quote(glob)}`,
      hint: 'mend the glob, or leave it out',
      exitCode: 2,
    }));
}

/** A plugin's rule runs in this process, and could end it with the code of a pass. */
export async function failingOnExit<T>(
  { terminal, signal }: Context,
  work: () => Promise<T>,
): Promise<T> {
  const onExit = (code: number): void => {
    if (code === 0 && !signal.aborted) {
      terminal.error(
        'a plugin ended the run before all was checked',
        '"stocktake plugins" lists them; disable the one at fault',
      );
      process.exitCode = 1;
    }
  };

  process.on('exit', onExit);
  try {
    return await work();
  } finally {
    process.off('exit', onExit);
  }
}
