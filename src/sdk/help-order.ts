/** What every rendering of help agrees on: the usage line, and the order of groups. */
import { labelOf, type CommandInfo, type ParameterInfo } from './command-info.js';

/** The unnamed panel comes first, and a command's own come between Input and Output. */
const USUAL_PANELS = ['Input', 'Output', 'Behaviour', 'Config', 'Debug'];

function rankOf(panel: string | undefined): number {
  if (panel === undefined) {
    return -1;
  }

  const index = USUAL_PANELS.indexOf(panel);
  return index === -1 ? 0.5 : index;
}

export function byPanel<T extends { readonly panel?: string | undefined }>(
  items: readonly T[],
): [panel: string | undefined, items: T[]][] {
  const panels = [...new Set(items.map(({ panel }) => panel))];
  const groups = panels.map((panel): [string | undefined, T[]] => [
    panel,
    items.filter((item) => item.panel === panel),
  ]);
  return groups.sort(([a], [b]) => rankOf(a) - rankOf(b));
}

/** The words of the usage line that follow the command's name. */
export function usageOf(command: CommandInfo, hasChildren: boolean): string[] {
  const needed = command.flags.filter(({ required }) => required);
  const args = command.args.map((arg) => {
    const word = labelOf(arg) + (arg.multiple ? '...' : '');
    return arg.required ? word : `[${word}]`;
  });
  return [
    ...(hasChildren ? [command.isTopic ? 'COMMAND' : '[COMMAND]'] : []),
    ...args,
    ...needed.map((flag) =>
      [labelOf(flag), ...(flag.kind === 'value' ? [flag.placeholder] : [])].join(' '),
    ),
    '[FLAGS]',
    ...(command.extraArgs && args.length === 0 ? ['[ARGS...]'] : []),
  ];
}

/**
 * A page that can be read at a glance. `command` has lost the variables that `note` gives the rule for. Except on the
 * program's own page, it has lost the global flags too, and `globals` is there to name them.
 */
export function briefHelpOf(full: CommandInfo): {
  command: CommandInfo;
  globals: readonly ParameterInfo[];
  note: string;
} {
  const variableOf = (name: string): string =>
    ['stocktake', full.id, name].filter(Boolean).join('_').replace(/\W/g, '_').toUpperCase();
  const globals = full.flags.filter(({ global }) => global && full.id !== '');
  const own = full.flags.filter((flag) => !globals.includes(flag));
  const usual = own.filter(({ name, env }) => env === variableOf(name));
  const flags = own.map((flag) => (usual.includes(flag) ? { ...flag, env: undefined } : flag));
  const sentences = [
    usual.length > 0 && `--NAME can also be set as ${variableOf('name')}.`,
    (usual.length > 0 || globals.length > 0) && '--help -v shows everything.',
  ];
  return { command: { ...full, flags }, globals, note: sentences.filter(Boolean).join(' ') };
}
