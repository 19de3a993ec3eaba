/** The shells, their scripts, and which of them the user is in. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Args, UsageError, findProgram, type Context, type Environment } from 'stocktake/sdk';

const EXTENSIONS = { bash: 'bash', zsh: 'zsh', fish: 'fish', powershell: 'ps1' } as const;
export type Shell = keyof typeof EXTENSIONS;
export const SHELLS = Object.keys(EXTENSIONS) as Shell[];

export function scriptName(shell: Shell): string {
  return `stocktake.${EXTENSIONS[shell]}`;
}

/** The build puts the scripts beside this code. */
export function scriptFor(shell: Shell): string {
  return readFileSync(new URL(scriptName(shell), import.meta.url), 'utf8');
}

function shellNamed(path: string | undefined): Shell | undefined {
  const name = /([a-z]+)(?:[\d.-]*|\.exe)\s*$/i.exec(path ?? '')?.[1]?.toLowerCase();
  return name === 'pwsh' ? 'powershell' : SHELLS.find((shell) => shell === name);
}

function parentProgram(env: Environment): string | undefined {
  try {
    return readFileSync(`/proc/${String(process.ppid)}/comm`, 'utf8');
  } catch {
    const ps = findProgram('ps', env);
    return (
      ps && spawnSync(ps, ['-o', 'comm=', '-p', String(process.ppid)], { encoding: 'utf8' }).stdout
    );
  }
}

/** The shell that the user is typing in, which need not be the login shell. A script's is no guide. */
export function currentShell({ env, terminal }: Context): Shell {
  const typedIn = terminal.interactive ? shellNamed(parentProgram(env)) : undefined;
  const shell =
    typedIn ?? shellNamed(env.SHELL) ?? (env.PSModulePath === undefined ? undefined : 'powershell');
  if (shell) {
    return shell;
  }
  throw new UsageError('cannot tell which shell you use', {
    hint: `name it: ${SHELLS.join(', ')}`,
  });
}

export const shellArgument = Args.choice({
  choices: SHELLS,
  defaultHelp: 'the current shell',
  summary: 'The shell.',
});
