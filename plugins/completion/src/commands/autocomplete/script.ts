import { Command } from 'stocktake/sdk';
import { currentShell, scriptFor, shellArgument, type Shell } from '../../shells.js';

export default class Script extends Command {
  static override summary = "Print a shell's completion script.";

  static override examples = [
    { description: 'Read it', command: 'stocktake autocomplete script zsh' },
    {
      description: 'Place it yourself',
      command: 'stocktake autocomplete script fish > stocktake.fish',
    },
  ];

  static override args = { shell: shellArgument };

  async run(): Promise<{ shell: Shell; script: string }> {
    const { shell = currentShell(this.context) } = (await this.parse(Script)).args;
    const script = scriptFor(shell);
    // A start-up file relies on this output, whatever a config file says of --quiet or --json.
    if (!this.terminal.json || this.context.source('json')?.kind !== 'flag') {
      await this.terminal.write(script);
    }
    return { shell, script };
  }
}
