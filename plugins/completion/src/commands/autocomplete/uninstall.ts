import { Args, Command } from 'stocktake/sdk';
import { isInstalled, reportChanges, uninstall, type Change } from '../../installing/install.js';
import { SHELLS, currentShell } from '../../shells.js';

export default class Uninstall extends Command {
  static override summary = 'Undo what "autocomplete install" did.';

  static override examples = [
    { description: 'For every shell that has it', command: 'stocktake autocomplete uninstall' },
    { description: 'For one', command: 'stocktake autocomplete uninstall fish' },
  ];

  static override args = {
    shell: Args.choice({ choices: SHELLS, defaultHelp: 'all that have it', summary: 'The shell.' }),
  };

  async run(): Promise<{ changes: Change[] }> {
    const { shell } = (await this.parse(Uninstall)).args;
    const recorded = shell ? [shell] : SHELLS.filter((known) => isInstalled(known, this.context));
    const changes: Change[] = [];
    for (const one of recorded.length > 0 ? recorded : [currentShell(this.context)]) {
      changes.push(...(await uninstall(one, this.context)));
    }

    reportChanges(changes, this.context);
    if (changes.length === 0) {
      this.terminal.status('note', 'Completion is not installed');
    }
    return { changes };
  }
}
