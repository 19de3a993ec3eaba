// The command reference, from what "--help --json" says of each command.
import { runCommand } from '../dist/testing.js';

/** Every visible command and topic, the program itself first. */
export async function describeCommands(id = '') {
  const page = JSON.parse(
    (await runCommand([...id.split(' ').filter(Boolean), '--help', '--json'])).stdout,
  );
  const below = [];
  for (const child of page.commands) below.push(...(await describeCommands(child.id)));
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

| Exit code | Meaning |
| --- | --- |
| 0 | Success, or the reader closed the pipe before anything was found wrong. |
| 1 | Something could not be read, written or fetched, or there is a bug. |
| 2 | The command line or the content is wrong, or \`validate\` found errors. It wins over 1. |
| 130 | Ctrl+C. No partial file is left. |

Results go to stdout, and everything else to stderr. Under \`--json\`, stdout is exactly one document, and
a failure is \`{"error": {"code", "message", "hint"}}\`. \`-\` stands for stdin or stdout wherever a file is
taken. Colour follows the flag, then \`NO_COLOR\`, then \`FORCE_COLOR\`, then whether the stream is a terminal.

A size is \`500kB\`, \`2 MiB\` or \`1.5g\`: as in GNU tools, \`kB\` is 1,000 bytes, and \`k\` and \`KiB\` are 1,024.
A date is \`2026-01-31\` (local time), an ISO timestamp, or an age in \`s\`, \`min\`, \`h\`, \`d\`, \`w\`, \`mo\` or \`y\`.
Globs are those of \`.gitignore\`. Every flag can also be [set in a file or a variable](config.md).`;

export async function commandReference() {
  const rank = ({ id }) => ['', 'scan', 'report', 'validate', id].indexOf(id);
  const commands = (await describeCommands()).sort((a, b) => rank(a) - rank(b));
  return `${[INTRODUCTION, ...commands.flatMap(sectionOf)].filter(Boolean).join('\n\n')}\n`;
}
