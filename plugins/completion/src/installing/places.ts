/** Where each shell's script goes: in the shell's own completion folder, if it has one. */
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { findProgram, type Context } from 'stocktake/sdk';
import { scriptName, type Shell } from '../shells.js';

export interface Place {
  readonly script: string;
  /** Where there is no such folder: the start-up file, and the lines in it that load the script. */
  readonly startUp?: { readonly file: string; readonly lines: readonly string[] };
}

/** Only the shell, once it has read the user's start-up files, knows where it looks. */
function askShell(name: string, options: readonly string[], { env }: Context): string[] {
  const program = findProgram(name, env);
  if (program === undefined) {
    return [];
  }

  // Detached, so that an interactive shell cannot take over the terminal.
  const settings = {
    env,
    // The shell starts programs by name too, and must find none in the user's working folder.
    cwd: dirname(program),
    encoding: 'utf8',
    timeout: 5000,
    killSignal: 'SIGKILL',
    detached: true,
  } as const;
  const { stdout } = spawnSync(program, options, {
    ...settings,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  // It is null if the shell could not start.
  return Array.from([stdout].join().matchAll(/stocktake:(.*?)\r?$/gm), ([, answer = '']) => answer);
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function sourcing(script: string): string {
  const quoted = `'${script.replaceAll("'", "'\\''")}'`;
  return `if [ -f ${quoted} ]; then . ${quoted}; fi`;
}

function bashPlace(script: string, context: Context): Place {
  const { env, host } = context;
  const { home } = host.folders;
  if (
    askShell(
      'bash',
      ['-ic', 'complete -p -D 2>/dev/null | grep -q "_comp" && echo stocktake:loads'],
      context,
    ).length > 0
  ) {
    const [own] = env.BASH_COMPLETION_USER_DIR?.split(':') ?? [];
    return {
      script: join(
        own || join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'bash-completion'),
        'completions',
        'stocktake',
      ),
    };
  }

  // Terminals on macOS start login shells, which do not read .bashrc.
  const logins = ['.bash_profile', '.bash_login', '.profile'].map((name) => join(home, name));
  const file =
    process.platform === 'darwin'
      ? (logins.slice(0, 2).find(existsSync) ??
        (existsSync(logins[2] ?? '') ? undefined : logins[0]))
      : undefined;
  return { script, startUp: { file: file ?? join(home, '.bashrc'), lines: [sourcing(script)] } };
}

function zshPlace(script: string, context: Context): Place {
  const { home } = context.host.folders;
  const question =
    'print -r -- stocktake:${ZDOTDIR:-$HOME}; (( $+functions[compdef] )) && print -rl -- stocktake:${^fpath}';
  const [dotFolder = context.env.ZDOTDIR || home, ...searched] = askShell(
    'zsh',
    ['-ic', question],
    context,
  );
  // Not a folder of some plugin or framework, whose updates would remove the file or trip on it.
  const own = searched.find(
    (folder) =>
      folder.startsWith(home + sep) &&
      /\/(\.?zfunc|\.?zsh|completions?|site-functions)$/.test(folder) &&
      !/\/(plugins|\.?oh-my-zsh(?!\/custom))\//.test(folder) &&
      isWritable(folder),
  );
  if (own !== undefined) {
    return { script: join(own, '_stocktake') };
  }

  const start =
    searched.length > 0
      ? []
      : ['(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i; }'];
  return {
    script,
    startUp: { file: join(dotFolder, '.zshrc'), lines: [...start, sourcing(script)] },
  };
}

/** Windows PowerShell 5.1 reads a file without a byte order mark in the system's code page, so only ASCII is safe. */
function asciiLiteral(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  const spelled = quoted.replace(
    /[^ -~]/g,
    (unit) => `' + [char]0x${unit.charCodeAt(0).toString(16)} + '`,
  );
  return spelled === quoted ? quoted : `(${spelled})`;
}

function powershellPlace(script: string, context: Context): Place {
  const { env, host } = context;
  // In Base64, since Windows PowerShell prints in the console's code page.
  const question =
    "'stocktake:' + [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($PROFILE))";
  const ask = (program: string): string | undefined => {
    const [answer] = askShell(program, ['-NoProfile', '-Command', question], context);
    return answer ? Buffer.from(answer, 'base64').toString() : undefined;
  };

  const usual =
    process.platform === 'win32'
      ? join(host.folders.home, 'Documents', 'PowerShell')
      : join(env.XDG_CONFIG_HOME || join(host.folders.home, '.config'), 'powershell');
  // PowerShell 7 adds its own module folder to those that Windows PowerShell has.
  const programs =
    /[\\/]PowerShell[\\/]7/i.test(env.PSModulePath ?? '') || process.platform !== 'win32'
      ? ['pwsh']
      : ['powershell', 'pwsh'];
  const file =
    programs.reduce<string | undefined>((found, program) => found ?? ask(program), undefined) ??
    join(usual, 'Microsoft.PowerShell_profile.ps1');
  const quoted = asciiLiteral(script);
  return {
    script,
    startUp: { file, lines: [`if (Test-Path -LiteralPath ${quoted}) { . ${quoted} }`] },
  };
}

export function placeFor(shell: Shell, context: Context): Place {
  const { folders } = context.host;
  if (shell === 'fish') {
    return {
      script: join(
        context.env.XDG_CONFIG_HOME || join(folders.home, '.config'),
        'fish',
        'completions',
        'stocktake.fish',
      ),
    };
  }
  return { bash: bashPlace, zsh: zshPlace, powershell: powershellPlace }[shell](
    join(folders.data, scriptName(shell)),
    context,
  );
}
