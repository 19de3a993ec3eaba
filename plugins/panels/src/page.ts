/** A help page, or a usage error, from top to bottom. */
import { byPanel, usageOf, type CommandInfo, type HelpPage, type Span } from 'stocktake/sdk';
import { FRAME, box, labelColumn, painted, rowLines, type Row } from './box.js';
import type { Look } from './look.js';
import { blocksOf, proseLines } from './prose.js';
import { NO_BREAK, parameterRow } from './rows.js';
import { hanging, plain, wrap, type Line } from './wrap.js';

type Help = HelpPage & { kind: 'help' };

function usageLines(command: CommandInfo, hasChildren: boolean, look: Look): Line[] {
  const words = [
    look.span('bin', 'stocktake'),
    ...(command.id ? [look.span('command', command.id)] : []),
    ...usageOf(command, hasChildren).map((word) =>
      look.span(word.startsWith('--') ? 'option' : 'placeholder', word),
    ),
  ];
  return hanging(
    [plain(' '), look.span('heading', 'Usage:'), plain(' ')],
    words.flatMap((word) => [plain(' '), word]).slice(1),
    look.width - 1,
  );
}

/** A long command is continued with backslashes, so that it can still be pasted. */
function commandLines(command: string, look: Look): Line[] {
  const spans = command
    .split(/('[^']*'|"[^"]*"|(?<= )--?[a-z][\w-]*|^stocktake)/)
    .map((part, index): Span => {
      if (index % 2 === 0) return plain(part);
      return part.startsWith('-')
        ? look.span('option', part)
        : part === 'stocktake'
          ? look.span('bin', part)
          : plain(part.replaceAll(' ', NO_BREAK));
    });
  const lead = [look.span('dollar', '$ ')];
  const whole = hanging(lead, spans, look.width - FRAME);
  const lines = whole.length === 1 ? whole : hanging(lead, spans, look.width - FRAME - 2);
  return lines.map((line, index) =>
    index < lines.length - 1 ? [...line, look.span('dollar', ' \\')] : line,
  );
}

function exampleLines({ examples }: CommandInfo, look: Look): Line[] {
  return examples.flatMap(({ description, command }, index) => [
    ...(index > 0 && description ? [[]] : []),
    ...(description ? wrap([look.span('note', description)], look.width - FRAME) : []),
    ...command.split('\n').flatMap((line) => commandLines(line, look)),
  ]);
}

async function commandBoxes({ command, children }: Help, look: Look): Promise<string[]> {
  const rowOf = async ({ id, summary, markup }: Help['children'][number]): Promise<Row> => ({
    label: [look.span('command', id.slice(command.id.length).trim())],
    text: await blocksOf(summary, markup, look),
  });
  const groups = await Promise.all(
    byPanel(children).map(async ([panel = 'Commands', members]) => ({
      panel,
      rows: await Promise.all(members.map(rowOf)),
    })),
  );
  const column = labelColumn(
    groups.flatMap(({ rows }) => rows),
    look,
  );
  return groups.flatMap(({ panel, rows }) => box(panel, rowLines(rows, column, look), look));
}

async function parameterBoxes(
  { args, flags, markup }: CommandInfo,
  look: Look,
): Promise<[args: string[], flags: string[]]> {
  const alignsLetters = look.width >= 60 && flags.some(({ char }) => char);
  const rowsOf = (members: CommandInfo['flags']): Promise<Row[]> =>
    Promise.all(members.map((member) => parameterRow(member, markup, look, alignsLetters)));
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
  const [argGroups, flagGroups] = [await group(args, 'Arguments'), await group(flags, 'Flags')];
  const column = labelColumn(
    [...argGroups, ...flagGroups].flatMap(({ rows }) => rows),
    look,
  );
  const draw = (groups: typeof argGroups): string[] =>
    groups.flatMap(({ panel, rows }) => box(panel, rowLines(rows, column, look), look));
  return [draw(argGroups), draw(flagGroups)];
}

function finished(lines: readonly string[]): string {
  return lines
    .map((line) => line.trimEnd())
    .join('\n')
    .replaceAll(NO_BREAK, ' ');
}

export async function drawHelp(page: Help, look: Look): Promise<string> {
  const { command, children } = page;
  const { summary, description, markup, deprecated, aliases, examples } = command;
  const asides = [
    ...(deprecated === undefined
      ? []
      : [look.span('required', deprecated ? `Deprecated: ${deprecated}` : 'Deprecated.')]),
    ...(aliases.length === 0 ? [] : [look.span('note', `Also called: ${aliases.join(', ')}`)]),
  ];
  const lead = (await blocksOf(summary, markup, look)).map((block) => ({
    ...block,
    spans: block.spans.map((span) =>
      span.styles.length > 0 ? span : look.span('summary', span.text),
    ),
  }));
  const blocks = [
    ...lead,
    ...asides.map((aside) => ({ kind: 'paragraph', spans: [aside], depth: 0 }) as const),
    ...(await blocksOf(description, markup, look)),
  ];
  const prose = proseLines(blocks, look.width - 2, look).map((line) => [plain(' '), ...line]);
  const [args, flags] = await parameterBoxes(command, look);
  return finished([
    ...[
      ...usageLines(command, children.length > 0, look),
      [],
      ...prose,
      ...(prose.length > 0 ? [[]] : []),
    ].map((line) => painted(line, look)),
    ...args,
    ...(await commandBoxes(page, look)),
    ...flags,
    ...(examples.length > 0 ? box('Examples', exampleLines(command, look), look) : []),
  ]);
}

export function drawError(
  { command, message, hint }: HelpPage & { kind: 'usage-error' },
  look: Look,
): string {
  const inner = look.width - FRAME;
  const lines = [
    ...wrap([plain(message)], inner),
    ...(hint === undefined ? [] : hanging([look.span('option', 'hint: ')], [plain(hint)], inner)),
  ];
  const usage = usageLines(command, command.isTopic, look).map((line) => painted(line, look));
  return finished([...usage, ...box('Error', lines, look, 'red')]);
}
