/** What is said of each flag and argument. */
import type { MarkupMode, ParameterInfo, Span } from 'stocktake/sdk';
import type { Row } from './box.js';
import type { Theme } from './theme.js';
import { blocksOf, paragraph } from './prose.js';
import { plain } from './wrap.js';

export function labelOf(parameter: ParameterInfo, theme: Theme, alignsLetters: boolean): Span[] {
  const { name, role, kind, char, aliases, negation, multiple, placeholder } = parameter;
  const repeats = multiple || kind === 'counter' ? '...' : '';
  if (role === 'argument') {
    return [theme.span('placeholder', name.toUpperCase() + repeats)];
  }

  const flag = (word: string): Span =>
    theme.span(
      kind === 'value' ? 'option' : 'switch',
      word.length === 1 ? `-${word}` : `--${word}`,
    );
  return [
    ...(char ? [flag(char), plain(', ')] : [plain(alignsLetters ? '    ' : '')]),
    flag(name),
    ...aliases.flatMap((alias) => [plain(', '), flag(alias)]),
    ...(negation ? [plain(' / '), flag(negation)] : []),
    theme.span('placeholder', kind === 'value' ? ` ${placeholder}${repeats}` : repeats),
  ];
}

function rangeOf({ min, max }: NonNullable<ParameterInfo['range']>): string {
  if (min !== undefined && max !== undefined) {
    return `${String(min)} to ${String(max)}`;
  }
  return min === undefined ? `at most ${String(max)}` : `at least ${String(min)}`;
}

function notesOf(parameter: ParameterInfo, theme: Theme): Span[] {
  const { name, role, placeholder, choices, range, defaultHelp, env, required, deprecated } =
    parameter;
  const showsType = role === 'argument' && !choices && placeholder !== name.toUpperCase();
  const notes = [
    choices && theme.span('placeholder', `[${choices.join('|')}]`),
    showsType && theme.span('placeholder', `[${placeholder}]`),
    range && theme.span('note', `[${rangeOf(range)}]`),
    defaultHelp !== undefined && theme.span('note', `[default: ${defaultHelp}]`),
    env !== undefined && theme.span('note', `[env: ${env}]`),
    required && theme.span('required', '[required]'),
    deprecated !== undefined &&
      theme.span('required', deprecated ? `[deprecated: ${deprecated}]` : '[deprecated]'),
  ];
  // A short note is kept on one line.
  const unbroken = (note: Span): Span =>
    note.text.length < 42 && theme.width >= 60
      ? { ...note, text: note.text.replaceAll(' ', NO_BREAK) }
      : note;
  return notes.flatMap((note) => (note ? [plain(' '), unbroken(note)] : []));
}

/** Stands for a space until the page is painted. */
export const NO_BREAK = '\u00a0';

export async function parameterRow(
  parameter: ParameterInfo,
  markup: MarkupMode,
  theme: Theme,
  alignsLetters: boolean,
): Promise<Row> {
  const mode = parameter.global ? 'plain' : markup;
  const [summary, ...more] = await blocksOf(parameter.summary, mode, theme);
  const notes = notesOf(parameter, theme);
  const first = summary
    ? { ...summary, spans: [...summary.spans, ...notes] }
    : paragraph(notes.slice(1));
  return {
    label: labelOf(parameter, theme, alignsLetters),
    text: [first, ...more, ...(await blocksOf(parameter.description, mode, theme))],
  };
}
