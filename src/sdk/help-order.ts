/** What every rendering of help agrees on: the usage line, and the order of groups. */
import { labelOf, type CommandInfo } from './command-info.js';

/** The unnamed panel comes first, and a command's own come between Input and Output. */
const USUAL_PANELS = ['Input', 'Output', 'Behaviour', 'Config', 'Debug'];

export function byPanel<T extends { readonly panel?: string | undefined }>(
  items: readonly T[],
): [panel: string | undefined, items: T[]][] {
  const rank = (panel: string | undefined): number =>
    panel === undefined ? -1 : USUAL_PANELS.includes(panel) ? 2 * USUAL_PANELS.indexOf(panel) : 1;
  const panels = [...new Set(items.map(({ panel }) => panel))];
  const groups = panels.map((panel): [string | undefined, T[]] => [
    panel,
    items.filter((item) => item.panel === panel),
  ]);
  return groups.sort(([a], [b]) => rank(a) - rank(b));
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
