import { Command, type Context } from 'stocktake/sdk';
import { isInstalled } from '../../installing/install.js';
import { SHELLS, currentShell, shellArgument, type Shell } from '../../shells.js';

const BY_HAND: Readonly<Record<Shell, string>> = {
  bash: 'eval "$(stocktake autocomplete script bash)"',
  zsh: 'source <(stocktake autocomplete script zsh)',
  fish: 'stocktake autocomplete script fish | source',
  powershell: 'stocktake autocomplete script powershell | Out-String | Invoke-Expression',
};

function likelyShells(context: Context): Shell[] {
  try {
    return [currentShell(context)];
  } catch {
    return SHELLS;
  }
}

export default class Autocomplete extends Command {
  static override summary = 'Set up Tab completion.';
  static override description =
    'Tab completes commands, flags, values and paths, in bash, zsh, fish and PowerShell. It knows a new plugin at once.';
  static override panel = 'Set-up';

  static override examples = [
    { description: 'See how to set it up', command: 'stocktake autocomplete' },
    {
      description: 'Set it up for the shell that you are in',
      command: 'stocktake autocomplete install',
    },
  ];

  static override args = { shell: shellArgument };

  async run(): Promise<object> {
    const { args } = await this.parse(Autocomplete);
    const { style } = this.terminal.display;
    const installed = SHELLS.filter((shell) => isInstalled(shell, this.context));
    const shells = args.shell ? [args.shell] : likelyShells(this.context);
    const steps = [
      ['To install it, for this shell or a named one:', 'stocktake autocomplete install [SHELL]'],
      ['To undo that:', 'stocktake autocomplete uninstall [SHELL]'],
      ['To load the script yourself, changing no file:', ...shells.map((shell) => BY_HAND[shell])],
    ];
    this.terminal.print(
      installed.length > 0
        ? `Tab completion is installed for ${installed.join(', ')}.`
        : 'Tab completion is not installed.',
    );
    for (const [title = '', ...commands] of steps)
      this.terminal.print(
        ['', title, ...commands.map((command) => `  ${style.cyan(command)}`)].join('\n'),
      );
    return { shells: SHELLS, installed };
  }
}
