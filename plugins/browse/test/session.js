import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { folder } from '../../../test/support/files.js';
import { environment, until } from '../../../test/support/run.js';
import { openTerminal } from '../../../test/support/terminal.js';

export const filesIn = (root) => readdirSync(root, { recursive: true }).sort();

/** Runs `line` in a real terminal, in a folder of `files` and with a home of its own, and waits for the scan. */
export async function browse(
  files,
  { line = 'stocktake browse', home = folder(), waits = true, ...options } = {},
) {
  const cwd = typeof files === 'string' ? files : folder(files);
  const terminal = await openTerminal({ cwd, home, width: 100, height: 20, ...options });
  onTestFinished(() => terminal.close());
  const { screen, shows, press } = terminal;
  const settled = () =>
    until(
      () => !/scanning|Working\.\.\.|Checking\.\.\.|Removing\.\.\./.test(screen()) && screen(),
      screen,
    );
  terminal.enter(`${line}; echo "exit $?"`);
  if (waits) {
    await shows(/q quit/).then(settled);
  }
  const trashCli = (program, words, input) =>
    spawnSync(program, words, { cwd, input, env: environment({ home }), encoding: 'utf8' }).stdout;
  return {
    ...terminal,
    cwd,
    home,
    settled,
    /** Presses keys, and waits for what they should bring. */
    async keys(keys, pattern) {
      press(...keys.split(' '));
      return shows(pattern);
    },
    /** The paths that trash-cli finds in the trash, from `cwd`. */
    trashed: () =>
      trashCli('trash-list', [])
        .split('\n')
        .filter((entry) => entry.includes(cwd))
        .map((entry) => entry.slice(20 + cwd.length + 1))
        .sort(),
    restore: () => trashCli('trash-restore', [], '0\n'),
    modes: () =>
      terminal.tmux('display', '-p', '#{alternate_on} #{cursor_flag} #{wrap_flag}').trim(),
  };
}
