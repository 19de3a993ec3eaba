import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { folder } from './files.js';
import { BIN, environment, until } from './run.js';

/** A real shell in a real terminal, with `stocktake` on its PATH. Close it when done. */
export async function openTerminal({
  command = "env PS1='$ ' bash --norc",
  cwd = folder(),
  width = 80,
  height = 100,
  ...rest
} = {}) {
  const own = folder({ 'bin/stocktake': { link: BIN } });
  const env = environment(rest);
  env.PATH = `${join(own, 'bin')}:${env.PATH}`;
  const tmux = (...words) =>
    spawnSync('tmux', ['-u', '-S', join(own, 's'), '-f', '/dev/null', ...words], {
      env,
      encoding: 'utf8',
    }).stdout;
  tmux(
    'new-session',
    '-d',
    '-x',
    String(width),
    '-y',
    String(height),
    '-c',
    cwd,
    `exec ${command}`,
  );

  const screen = (...options) => tmux('capture-pane', '-p', ...options).trimEnd();
  const shows = (pattern) =>
    until(
      () => pattern.test(screen('-J')) && screen(),
      () => `${pattern} in:\n${screen()}`,
    );
  const type = (text) => tmux('send-keys', '-l', '--', text);
  const press = (...keys) => tmux('send-keys', ...keys);
  await shows(/\$ *$/);
  return {
    screen,
    shows,
    type,
    press,
    tmux,
    hasCursor: () => tmux('display', '-p', '#{cursor_flag}').trim() === '1',
    enter(text) {
      type(text);
      press('Enter');
    },
    close: () => tmux('kill-server'),
  };
}
