/** Questions, asked through Inquirer. */
import { Interrupted } from '../../errors.js';
import type { Io } from './io.js';
import type { Question } from '../../sdk/terminal.js';

async function asking<T>(
  io: Io,
  signal: AbortSignal,
  ask: (context: Parameters<typeof import('@inquirer/input').default>[1]) => Promise<T>,
): Promise<T> {
  try {
    return await ask({ input: io.stdin(), output: io.promptOutput(), signal });
  } catch (error) {
    signal.throwIfAborted();
    // The terminal is in raw mode, so Ctrl+C arrives as a key and not as a signal.
    if (error instanceof Error && error.name === 'ExitPromptError') {
      throw new Interrupted('SIGINT');
    }
    throw error;
  }
}

export async function askText(
  io: Io,
  signal: AbortSignal,
  message: string,
  { hidden, default: fallback }: Question,
): Promise<string> {
  if (hidden) {
    const { default: password } = await import('@inquirer/password');
    return asking(io, signal, (context) => password({ message, toggleMask: false }, context));
  }

  const { default: input } = await import('@inquirer/input');
  return asking(io, signal, (context) => input({ message, default: fallback }, context));
}

export async function askYesOrNo(
  io: Io,
  signal: AbortSignal,
  message: string,
  fallback: boolean,
): Promise<boolean> {
  const { default: confirm } = await import('@inquirer/confirm');
  return asking(io, signal, (context) => confirm({ message, default: fallback }, context));
}
