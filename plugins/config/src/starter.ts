/** The file that `config init` writes: every setting, commented out, with what it does. */
import { plainText, type CommandInfo, type ParameterInfo } from 'stocktake/sdk';
import { tomlValue } from './editing/toml.js';
import { projectMaySet, settingsOf, wordsOf } from './keys.js';

const EXAMPLES: Readonly<Record<string, string>> = {
  SIZE: '5MB',
  DATE: '30d',
  GLOB: '*.log',
  'GLOB=SIZE': 'dist/**=2MB',
  'GLOB=CASE': '*.ts=kebab-case',
  'GLOB=TYPE': '*.json=jsonc',
  'GLOB=SCHEMA': 'conf/*.yml=schema.json',
  'PERCENT|SIZE': '10%',
  FORMAT: 'table',
};

function exampleOf(flag: ParameterInfo): ParameterInfo['default'] {
  if (flag.kind === 'switch') {
    return flag.default !== true;
  }
  if (flag.defaultHelp !== undefined && flag.default !== undefined) {
    return flag.default;
  }

  const example =
    flag.choices?.[0] ??
    (flag.jsonType === 'string'
      ? (EXAMPLES[flag.placeholder] ?? flag.placeholder)
      : Math.max(1, flag.range?.min ?? 1));
  return flag.multiple ? [example] : example;
}

export async function starterFile(
  commands: readonly CommandInfo[],
  isProject: boolean,
): Promise<string> {
  const lines = [
    '# Defaults for stocktake. Each key is the name of a flag, and the command line overrides it.',
    '# "stocktake config show" lists what is in force, and where it came from.',
  ];
  let table = '';
  for (const { flag, command } of settingsOf(commands)) {
    if (
      flag.hidden ||
      flag.secret ||
      /^(help|config|autocomplete)\b/.test(command.id) ||
      (isProject && !projectMaySet(flag))
    ) {
      continue;
    }
    if (command.id !== table) {
      lines.push('', `[${wordsOf((table = command.id)).join('.')}]`);
    } else {
      lines.push('');
    }

    const summary = await plainText(flag.summary, flag.global ? 'plain' : command.markup);
    lines.push(
      `# ${summary.replaceAll('\n', '\n# ')}`,
      `# ${flag.name} = ${tomlValue(exampleOf(flag))}`,
    );
  }

  lines.push(
    '',
    '# With --profile ci, these apply on top of the rest.',
    '# [profiles.ci.validate]',
    '# format = "github"',
  );
  return `${lines.join('\n')}\n`;
}
