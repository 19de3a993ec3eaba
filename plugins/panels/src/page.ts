/** A help page, or a usage error, from top to bottom. */
import {
  briefHelpOf,
  byPanel,
  usageOf,
  type Block,
  type CommandInfo,
  type HelpPage,
  type Span,
} from 'stocktake/sdk';
import { FRAME, box, labelColumn, painted, rowLines, type Row } from './box.js';
import type { Theme } from './theme.js';
import { blocksOf, paragraph, proseLines } from './prose.js';
import { NO_BREAK, labelOf, parameterRow } from './rows.js';
import { hanging, plain, wrap, type Line } from './wrap.js';

type Help = HelpPage & { kind: 'help' };

function usageLines(command: CommandInfo, hasChildren: boolean, theme: Theme): Line[] {
  const words = [
    theme.span('bin', 'stocktake'),
    ...(command.id ? [theme.span('command', command.id)] : []),
    ...usageOf(command, hasChildren).map((word) =>
      theme.span(word.startsWith('--') ? 'option' : 'placeholder', word),
    ),
  ];
  return hanging(
    [plain(' '), theme.span('heading', 'Usage:'), plain(' ')],
    words.flatMap((word) => [plain(' '), word]).slice(1),
    theme.width - 1,
  );
}

/** A long command is continued with backslashes, so that it can still be pasted. */
function commandLines(command: string, theme: Theme): Line[] {
  const spans = command
    .split(/('[^']*'|"[^"]*"|(?<= )--?[a-z][\w-]*|^stocktake)/)
    .map((part, index): Span => {
      if (index % 2 === 0) {
        return plain(part);
      }
      if (part.startsWith('-')) {
        return theme.span('option', part);
      }
      return part === 'stocktake' ? theme.span('bin', part) : plain(part.replaceAll(' ', NO_BREAK));
    });
  const lead = [theme.span('dollar', '$ ')];
  const whole = hanging(lead, spans, theme.width - FRAME);
  const lines = whole.length === 1 ? whole : hanging(lead, spans, theme.width - FRAME - 2);
  return lines.map((line, index) =>
    index < lines.length - 1 ? [...line, theme.span('dollar', ' \\')] : line,
  );
}

function exampleLines({ examples }: CommandInfo, theme: Theme): Line[] {
  return examples.flatMap(({ description, command }, index) => [
    ...(index > 0 && description ? [[]] : []),
    ...(description ? wrap([theme.span('note', description)], theme.width - FRAME) : []),
    ...command.split('\n').flatMap((line) => commandLines(line, theme)),
  ]);
}

async function commandBoxes({ command, children }: Help, theme: Theme): Promise<string[]> {
  const rowOf = async ({ id, summary, markup }: Help['children'][number]): Promise<Row> => ({
    label: [theme.span('command', id.slice(command.id.length).trim())],
    text: await blocksOf(summary, markup, theme),
  });
  const groups = await Promise.all(
    byPanel(children).map(async ([panel = 'Commands', members]) => ({
      panel,
      rows: await Promise.all(members.map(rowOf)),
    })),
  );
  const column = labelColumn(
    groups.flatMap(({ rows }) => rows),
    theme,
  );
  return groups.flatMap(({ panel, rows }) => box(panel, rowLines(rows, column, theme), theme));
}

async function parameterBoxes(
  { args, flags, markup }: CommandInfo,
  theme: Theme,
): Promise<[args: string[], flags: string[]]> {
  const alignsLetters = theme.width >= 60 && flags.some(({ char }) => char);
  const rowsOf = (members: CommandInfo['flags']): Promise<Row[]> =>
    Promise.all(members.map((member) => parameterRow(member, markup, theme, alignsLetters)));
  const group = (
    members: CommandInfo['flags'],
    unnamed: string,
  ): Promise<{ panel: string; rows: Row[] }[]> =>
    Promise.all(
      byPanel(members).map(async ([panel = unnamed, inside]) => ({
        panel,
        rows: await rowsOf(inside),
      })),
    );
  const [argGroups, allFlagGroups] = [await group(args, 'Arguments'), await group(flags, 'Flags')];
  // Flags join the box of an argument that has their panel.
  const flagGroups: typeof argGroups = [];
  for (const flagGroup of allFlagGroups) {
    const shared = argGroups.find(({ panel }) => panel === flagGroup.panel);
    if (shared) {
      shared.rows.push(...flagGroup.rows);
    } else {
      flagGroups.push(flagGroup);
    }
  }

  const column = labelColumn(
    [...argGroups, ...flagGroups].flatMap(({ rows }) => rows),
    theme,
  );
  const draw = (groups: typeof argGroups): string[] =>
    groups.flatMap(({ panel, rows }) => box(panel, rowLines(rows, column, theme), theme));
  return [draw(argGroups), draw(flagGroups)];
}

function finished(lines: readonly string[]): string {
  return lines
    .map((line) => line.trimEnd())
    .join('\n')
    .replaceAll(NO_BREAK, ' ');
}

function globalsBox(globals: CommandInfo['flags'], theme: Theme): string[] {
  const unbroken = (span: Span): Span => ({ ...span, text: span.text.replaceAll(' ', NO_BREAK) });
  const labels = globals.flatMap((flag) => [
    plain('  '),
    ...labelOf(flag, theme, false).map(unbroken),
  ]);
  return globals.length > 0
    ? box('Global flags', wrap(labels.slice(1), theme.width - FRAME), theme)
    : [];
}

export async function drawHelp(page: Help, theme: Theme, isBrief: boolean): Promise<string> {
  const { children } = page;
  const { command, globals, note } = isBrief
    ? briefHelpOf(page.command)
    : { command: page.command, globals: [], note: '' };
  const { summary, description, epilog, markup, deprecated, aliases, examples } = command;
  const asides = [
    ...(deprecated === undefined
      ? []
      : [theme.span('required', deprecated ? `Deprecated: ${deprecated}` : 'Deprecated.')]),
    ...(aliases.length === 0 ? [] : [theme.span('note', `Also called: ${aliases.join(', ')}`)]),
  ];
  const lead = (await blocksOf(summary, markup, theme)).map((block) => ({
    ...block,
    spans: block.spans.map((span) =>
      span.styles.length > 0 ? span : theme.span('summary', span.text),
    ),
  }));
  const blocks = [
    ...lead,
    ...asides.map((aside) => ({ kind: 'paragraph', spans: [aside], depth: 0 }) as const),
    ...(await blocksOf(description, markup, theme)),
  ];
  const indented = (text: readonly Block[]): Line[] =>
    proseLines(text, theme.width - 2, theme).map((line) => [plain(' '), ...line]);
  const prose = indented(blocks);
  const closing = indented([
    ...(note ? [paragraph([theme.span('note', note)])] : []),
    ...(await blocksOf(epilog, markup, theme)),
  ]);
  const [args, flags] = await parameterBoxes(command, theme);
  return finished([
    ...[
      ...usageLines(command, children.length > 0, theme),
      [],
      ...prose,
      ...(prose.length > 0 ? [[]] : []),
    ].map((line) => painted(line, theme)),
    ...args,
    ...(await commandBoxes(page, theme)),
    ...flags,
    ...globalsBox(globals, theme),
    ...(examples.length > 0 ? box('Examples', exampleLines(command, theme), theme) : []),
    ...closing.map((line) => painted(line, theme)),
  ]);
}

export function drawError(
  { command, message, hint }: HelpPage & { kind: 'usage-error' },
  theme: Theme,
): string {
  const inner = theme.width - FRAME;
  const lines = [
    ...wrap([plain(message)], inner),
    ...(hint === undefined ? [] : hanging([theme.span('option', 'hint: ')], [plain(hint)], inner)),
  ];
  const usage = usageLines(command, command.isTopic, theme).map((line) => painted(line, theme));
  return finished([...usage, ...box('Error', lines, theme, 'red')]);
}
