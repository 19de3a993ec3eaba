import { Args, Command, displayPath } from 'stocktake/sdk';
import { keyType } from '../../effective.js';
import { targetFile, unsetValue, userFlag } from '../../writing.js';

export default class Unset extends Command {
  static override summary = 'Remove a setting from a config file.';

  static override examples = [
    { description: "From the project's file", command: 'stocktake config unset scan.exclude' },
    { description: 'From your own', command: 'stocktake config unset --user scan.top' },
  ];

  static override args = {
    key: Args.custom({
      type: keyType,
      required: true,
      summary: 'The command and the flag, with dots between.',
    }),
  };

  static override flags = { user: userFlag };

  async run(): Promise<{ key: string; removed: boolean; file: string }> {
    const { args, flags } = await this.parse(Unset);
    const file = targetFile(flags.user, this.context);
    const removed = await unsetValue(file, args.key, this.context);
    const [key, name] = [args.key.key, displayPath(file.path, this.context.cwd)];
    this.terminal.status(
      removed ? 'success' : 'note',
      removed ? `Removed ${key} from ${name}` : `${key} is not set in ${name}`,
    );
    return { key, removed, file: file.path };
  }
}
