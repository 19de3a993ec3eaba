import { spawnSync } from 'node:child_process';
import { folder, put } from './files.js';
import { environment } from './run.js';

/** Runs git with none of the machine's settings, and gives its output. `date` is that of a commit. */
export function git(cwd, words, { date, author = 'Tester', input, env } = {}) {
  const identity = ['-c', `user.name=${author}`, '-c', 'user.email=tester@example.com'];
  const options = ['-c', 'init.defaultBranch=main', '-c', 'protocol.file.allow=always'];
  const dates = { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  const { status, stdout, stderr } = spawnSync('git', [...identity, ...options, ...words], {
    cwd,
    input,
    env: environment({ home: '/nonexistent', env: { GIT_CONFIG_NOSYSTEM: '1', ...dates, ...env } }),
    encoding: 'utf8',
  });
  if (status !== 0) {
    throw new Error(`git ${words.join(' ')}: ${stderr}`);
  }
  return stdout.trim();
}

/** Writes `files`, commits all that is there, and gives the commit's id. */
export function commit(root, files = {}, options = {}) {
  put(root, files);
  git(root, ['add', '--all']);
  git(root, ['commit', '--quiet', '--allow-empty', '--message', 'A change'], options);
  return git(root, ['rev-parse', 'HEAD']);
}

/** A new repository on the branch `main`. With `files`, they are its first commit. */
export function repository(files, options) {
  const root = folder();
  git(root, ['init', '--quiet']);
  if (files) {
    commit(root, files, options);
  }
  return root;
}

export function cloneOf(root, ...options) {
  const clone = folder();
  git(clone, ['clone', '--quiet', ...options, `file://${root}`, '.']);
  return clone;
}
