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

function describeParameter({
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
  return [`\`${cell(label)}\``, cell(notes.filter(Boolean).join(' ')), prose(fallback ?? '')];
}

function drawTable(parameters) {
  const rows = parameters.map(describeParameter);
  const width = rows.some(([, , fallback]) => fallback) ? 3 : 2;
  return [['Parameter', 'Meaning', 'Default'], ['---', '---', '---'], ...rows]
    .map((cells) => `| ${cells.slice(0, width).join(' | ')} |`)
    .join('\n');
}

/** The flags that mean in another command just what they mean in `scan`. They are described once. */
function findSharedFlags(command, scan) {
  if (command === scan) {
    return [];
  }

  const describe = (flag) => describeParameter(flag).join();
  const described = new Set(scan.flags.map(describe));
  return command.flags.filter((flag) => !flag.global && described.has(describe(flag)));
}

function writeSection(command, scan) {
  const { id, summary, description, args, flags, examples } = command;
  if (id === '') {
    const globals = flags.filter(({ global }) => global);
    return [
      '## Global flags',
      'These work before or after the name of any command.',
      drawTable(globals),
    ];
  }

  const shared = findSharedFlags(command, scan);
  const sharedNames = shared.map(({ name }) => `\`--${name}\``).join(', ');
  const own = [...args, ...flags.filter((flag) => !flag.global && !shared.includes(flag))];
  const lines = examples.map((example) => example.command);
  return [
    `## ${id}`,
    prose([summary, description].filter(Boolean).join(' ')),
    own.length > 0 && drawTable(own),
    shared.length > 0 && `It also takes these flags of [\`scan\`](#scan): ${sharedNames}.`,
    lines.length > 0 && ['```sh', ...lines, '```'].join('\n'),
  ];
}

const INTRODUCTION = `# Commands

<!-- Written by "npm run generate". -->

[Conventions](conventions.md) explains the exit codes, and how to write globs, sizes and dates. Every flag
can also be [set in a file or a variable](config.md). \`stocktake COMMAND --help\` explains each example.`;

export async function commandReference() {
  const rank = ({ id }) => ['', 'scan', 'report', 'validate', id].indexOf(id);
  const commands = (await describeCommands()).sort((a, b) => rank(a) - rank(b));
  const scan = commands.find(({ id }) => id === 'scan');
  const sections = commands.flatMap((command) => writeSection(command, scan));
  return `${[INTRODUCTION, ...sections].filter(Boolean).join('\n\n')}\n`;
}
