import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Command, Flags, type Context } from 'stocktake/sdk';
import { install, isInstalled, reportChanges } from '../../installing/install.js';
import { INDEX_FILE } from '../../protocol.js';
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

  static override flags = {
    'refresh-cache': Flags.boolean({
      char: 'r',
      summary: 'Drop the cached list of commands, and renew the installed scripts.',
    }),
  };

  async run(): Promise<{ shells: Shell[]; installed: Shell[] }> {
    const { args, flags } = await this.parse(Autocomplete);
    const { style } = this.terminal.display;
    const installed = SHELLS.filter((shell) => isInstalled(shell, this.context));
    if (flags['refresh-cache']) {
      await rm(join(this.context.host.folders.cache, INDEX_FILE), { force: true });
      for (const shell of installed) {
        reportChanges(await install(shell, this.context), this.context);
      }

      this.terminal.status('success', 'The next Tab lists the commands afresh');
      return { shells: SHELLS, installed };
    }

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
    for (const [title = '', ...commands] of steps) {
      this.terminal.print(
        ['', title, ...commands.map((command) => `  ${style.cyan(command)}`)].join('\n'),
      );
    }

    return { shells: SHELLS, installed };
  }
}
