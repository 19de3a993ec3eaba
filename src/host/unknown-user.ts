import { userInfo } from 'node:os';
import { NO_HOME } from '../files/folders.js';

/**
 * Without SHELL or HOME, every copy of oclif asks the password file, and throws for a user who is
 * not in it, as in many containers. For such a user, this sets them.
 */
export function allowForUnknownUser(): void {
  const { env } = process;
  if (env.SHELL !== undefined && env.HOME) {
    return;
  }

  try {
    userInfo();
  } catch {
    env.SHELL ??= '';
    env.HOME ||= NO_HOME;
  }
}
