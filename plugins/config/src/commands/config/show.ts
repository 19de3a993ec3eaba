import {
  Args,
  Command,
  Flags,
  displayPath,
  printable,
  widthOf,
  withoutSecrets,
} from 'stocktake/sdk';
import { Settings, type Effective, type Sourced } from '../../effective.js';

/** Any setting may be a URL with a password in it. */
function masked({ value, ...origin }: Sourced): Sourced {
  const mask = (one: unknown): unknown => (typeof one === 'string' ? withoutSecrets(one) : one);
  return { value: Array.isArray(value) ? value.map(mask) : mask(value), ...origin };
}

export default class Show extends Command {
  static override summary = 'List the settings in force, and where each came from.';
  static override description =
    'From lowest to highest, the layers are: default, system, user, project, config (the file given to --config), environment, and the command line.';

  static override hiddenAliases = ['config:list'];

  static override examples = [
    { description: 'See what is in force here', command: 'stocktake config show' },
    {
      description: 'See every setting of one command, with a profile',
      command: 'stocktake config show validate --all --profile ci',
    },
  ];

  static override args = {
    command: Args.string({
      summary: 'Only the settings of this command.',
      complete: (_, { host }) =>
        host.outlines().flatMap(({ id, hidden }) => (hidden ? [] : id.replaceAll(' ', '.'))),
    }),
  };

  static override flags = {
    all: Flags.boolean({
      char: 'a',
      summary: 'List the settings that have no value too.',
      panel: 'Output',
    }),
  };

  async run(): Promise<{ settings: Effective[] }> {
    const { args, flags } = await this.parse(Show);
    const settings = await Settings.read(this.context);
    const shown: Effective[] = [];
    for (const setting of settings.all.filter(
      ({ key }) => args.command === undefined || `${key}.`.startsWith(`${args.command}.`),
    )) {
      const effective = await settings.effective(setting);
      const hasValue =
        effective.layer !== 'default' ||
        (setting.flag.default !== undefined && setting.flag.defaultHelp !== undefined);
      if (flags.all || hasValue) {
        shown.push({
          ...effective,
          ...masked(effective),
          overrides: effective.overrides.map(masked),
        });
      }
    }

    this.#print(shown);
    return { settings: shown };
  }

  #origin({ layer, file, line, profile, variable }: Sourced): string {
    const place =
      file === null ? variable : `${displayPath(file, this.context.cwd)}:${String(line)}`;
    return printable([layer, place, profile && `(profile ${profile})`].filter(Boolean).join(' '));
  }

  #print(settings: readonly Effective[]): void {
    const { style, width, clips } = this.terminal.display;
    const valueOf = ({ value }: Sourced): string =>
      value === null ? '(not set)' : printable(JSON.stringify(value));
    const assignments = settings.map((setting) => `${setting.key} = ${valueOf(setting)}`);
    const column = Math.max(0, ...assignments.map(widthOf).filter((cells) => cells <= 44)) + 2;
    for (const [index, setting] of settings.entries()) {
      const [assignment = '', origin] = [assignments[index], this.#origin(setting)];
      const fits = widthOf(assignment) < column && (!clips || column + widthOf(origin) <= width);
      const indent = fits ? ' '.repeat(column) : '  ';
      const gap = fits ? ' '.repeat(column - widthOf(assignment)) : `\n${indent}`;
      const isDefault = setting.layer === 'default';
      this.terminal.print(
        isDefault ? style.dim(assignment + gap + origin) : assignment + gap + style.cyan(origin),
      );
      for (const beaten of setting.overrides) {
        this.terminal.print(
          style.dim(`${indent}overrides ${valueOf(beaten)} from ${this.#origin(beaten)}`),
        );
      }
    }
  }
}
