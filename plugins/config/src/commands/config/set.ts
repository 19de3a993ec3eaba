import { Args, Command, displayPath } from 'stocktake/sdk';
import { MASK, Settings, keyType, type SettingValue } from '../../effective.js';
import type { Setting } from '../../keys.js';
import { setValue, targetFile, userFlag } from '../../writing.js';

export default class SetValue extends Command {
  static override summary = 'Set the default of a flag in a config file.';
  static override description =
    "Changes the project's file, or starts one here. The value is checked as the flag would check it, and the file's comments and layout are kept. With --profile the value goes into that profile, and with --config into that file.";

  static override examples = [
    {
      description: 'For this project',
      command: 'stocktake config set scan.exclude node_modules dist',
    },
    { description: 'For yourself, everywhere', command: 'stocktake config set --user scan.top 20' },
    {
      description: 'For one profile',
      command: 'stocktake config set --profile ci validate.format github',
    },
  ];

  static override args = {
    key: Args.custom({
      type: keyType,
      required: true,
      summary: 'The command and the flag, with dots between.',
    }),
    value: Args.string({
      multiple: true,
      required: true,
      summary: 'Its value, or the items of a list.',
      complete(partial, { values, host }) {
        const { flag, command } = (values.key as Setting | undefined) ?? {};
        if (!flag || !command) {
          return [];
        }
        return (
          flag.choices ??
          (flag.kind === 'switch'
            ? ['true', 'false']
            : host.complete(command.id, flag.name, [], partial))
        );
      },
    }),
  };

  static override flags = { user: userFlag };

  async run(): Promise<{ key: string; value: SettingValue; file: string }> {
    const { args, flags } = await this.parse(SetValue);
    const file = targetFile(flags.user, this.context);
    const written = await setValue(file, args.key, args.value, this.context);
    const value = args.key.flag.secret ? MASK : written;
    this.terminal.status(
      'success',
      `Set ${args.key.key} = ${JSON.stringify(value)} in ${displayPath(file.path, this.context.cwd)}`,
    );
    const {
      file: winner,
      layer,
      variable,
    } = await Settings.read(this.context)
      .then((settings) => settings.effective(args.key))
      .catch(() => ({ file: file.path, layer: '', variable: undefined }));
    if (winner !== file.path && layer !== 'default') {
      this.terminal.warn(
        `here it is overridden by ${winner === null ? String(variable) : displayPath(winner, this.context.cwd)}`,
      );
    }
    return { key: args.key.key, value, file: file.path };
  }
}
