import { Args, Command, Flags, StocktakeError, printable } from 'stocktake/sdk';
import { Settings, keyType, type Effective } from '../../effective.js';

export default class Get extends Command {
  static override summary = 'Print the value in force for one setting.';

  static override examples = [
    {
      description: 'The value, or for a list one item a line',
      command: 'stocktake config get scan.top',
    },
    { description: 'With where it came from', command: 'stocktake config get scan.top --json' },
  ];

  static override args = {
    key: Args.custom({
      type: keyType,
      required: true,
      summary: 'The command and the flag, with dots between.',
    }),
  };

  static override flags = {
    reveal: Flags.boolean({ summary: 'Print the value even if it is a secret.', panel: 'Output' }),
  };

  async run(): Promise<Effective> {
    const { args, flags } = await this.parse(Get);
    const effective = await (await Settings.read(this.context)).effective(args.key, flags.reveal);
    if (effective.value === null) {
      throw new StocktakeError(`${effective.key} is not set`, {
        code: 'not_set',
        hint: `set it with "stocktake config set ${effective.key} VALUE"`,
      });
    }

    for (const item of [effective.value].flat()) {
      this.terminal.print(printable(typeof item === 'string' ? item : JSON.stringify(item)));
    }

    return effective;
  }
}
