// The command reference, from what "--help --json" says of each command.
import { runCommand } from '../dist/testing.js';

/** Every visible command and topic, the program itself first. */
export async function describeCommands(id = '') {
  const page = JSON.parse(
    (await runCommand([...id.split(' ').filter(Boolean), '--help', '--json'])).stdout,
  );
  const below = [];
  for (const child of page.commands) {
    below.push(...(await describeCommands(child.id)));
  }
  return [page, ...below];
}

const cell = (text) => text.replaceAll('|', '\\|');
const prose = (text) =>
  text
    .replace(/(?<![\w-]|"[^"\n]*)--[a-z][\w-]*/g, '`$&`')
    .replace(/"(stocktake [^"]*|[a-z]+ -[^"]*)"/g, '`$1`');

function rowOf({
  role,
  name,
  char,
  negation,
  kind,
  multiple,
  placeholder,
  summary,
  choices,
  required,
  default_help: fallback,
}) {
  const flag = [char && `-${char}`, `--${name}`, negation && `--${negation}`]
    .filter(Boolean)
    .join(', ');
  const label =
    role === 'flag' ? flag + (kind === 'value' ? ` ${placeholder}` : '') : name.toUpperCase();
  const notes = [
    prose(summary),
    choices && `One of ${choices.map((choice) => `\`${choice}\``).join(', ')}.`,
    multiple && 'Repeats.',
    required && 'Required.',
  ];
  return `| \`${cell(label)}\` | ${cell(notes.filter(Boolean).join(' '))} | ${prose(fallback ?? '')} |`;
}

function sectionOf({ id, summary, description, args, flags, examples }) {
  const rows = [...args, ...flags.filter(({ global }) => global === (id === ''))].map(rowOf);
  const lines = examples.flatMap(({ description: what, command }) => [
    ...(what ? [`# ${what}`] : []),
    command,
  ]);
  return [
    id ? `## ${id}` : '## Global flags',
    id
      ? prose([summary, description].filter(Boolean).join(' '))
      : 'These work before or after the name of any command.',
    rows.length > 0 &&
      ['| Parameter | Meaning | Default |', '| --- | --- | --- |', ...rows].join('\n'),
    lines.length > 0 && ['```sh', ...lines, '```'].join('\n'),
  ];
}

const INTRODUCTION = `# Commands

<!-- Written by "npm run generate". -->

[Conventions](conventions.md) explains the exit codes, and how to write globs, sizes and dates. Every flag
can also be [set in a file or a variable](config.md).`;

export async function commandReference() {
  const rank = ({ id }) => ['', 'scan', 'report', 'validate', id].indexOf(id);
  const commands = (await describeCommands()).sort((a, b) => rank(a) - rank(b));
  return `${[INTRODUCTION, ...commands.flatMap(sectionOf)].filter(Boolean).join('\n\n')}\n`;
}
