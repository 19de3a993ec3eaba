import { Command } from 'stocktake/sdk';
import { install, reportChanges, type Change } from '../../installing/install.js';
import { currentShell, shellArgument, type Shell } from '../../shells.js';

export default class Install extends Command {
  static override summary = 'Install Tab completion for a shell.';
  static override description =
    "Puts the script in the shell's own completion folder. Only if it has none is a marked block added to its start-up file. It is safe to repeat.";

  static override examples = [
    { description: 'For the shell that you are in', command: 'stocktake autocomplete install' },
    { description: 'For another', command: 'stocktake autocomplete install fish' },
  ];

  static override args = { shell: shellArgument };

  async run(): Promise<{ shell: Shell; changes: Change[] }> {
    const { shell = currentShell(this.context) } = (await this.parse(Install)).args;
    const changes = await install(shell, this.context);
    reportChanges(changes, this.context);
    this.terminal.status(
      'note',
      changes.length > 0
        ? `Start a new ${shell} to use it`
        : `Completion for ${shell} is already installed`,
    );
    return { shell, changes };
  }
}
