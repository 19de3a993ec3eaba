/** The help class that @oclif/plugin-help, and any other plugin that shows help, loads. */
import type { Config } from '@oclif/core/config';
import type { HelpOptions } from '@oclif/core/interfaces';
import { tokenize } from './parser/tokenize.js';
import { routeLine } from './dispatch.js';
import { unknownCommand } from './unknown-command.js';
import { showHelp } from './help-page.js';
import { sessionFor } from './oclif-callbacks.js';

export default class Help {
  constructor(
    private readonly config: Config,
    private readonly options: Partial<HelpOptions> = {},
  ) {}

  async showHelp(line: readonly string[]): Promise<void> {
    const session = await sessionFor(this.config);
    const { id, words } = await routeLine(session, line);
    const { info } = await session.registry.load(id);
    const stray = tokenize(words, info.flags).find(({ type }) => type === 'positional');
    if (stray && info.args.length === 0) {
      throw unknownCommand(session, id, stray.text);
    }

    await showHelp(session, id, this.options.all);
  }

  showCommandHelp(command: { readonly id: string }): Promise<void> {
    return this.showHelp([command.id]);
  }
}
