/** The slice of `process` that a run needs, so that a test can supply another. */
import { fstatSync, writeFileSync, writeSync } from 'node:fs';
import type { Environment } from '../../files/folders.js';

export interface Sink {
  readonly isTerminal: boolean;
  readonly columns: number | undefined;
  write(data: string | Uint8Array, done?: (error?: Error | null) => void): void;
}

export interface Io {
  readonly stdout: Sink;
  readonly stderr: Sink;
  /** A function, because merely opening stdin can change a terminal's mode. */
  stdin(): NodeJS.ReadableStream & { readonly isTTY?: boolean };
  /** Where prompts are drawn. */
  promptOutput(): NodeJS.WritableStream;
  /** Until its result is called, calls `action` before anything is written to the streams other than through the sinks. */
  readonly beforeStrayOutput?: (action: () => void) => () => void;
  readonly env: Environment;
  readonly cwd: string;
  readonly platform: NodeJS.Platform;
}

function isRegularFile(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isFile();
  } catch {
    return false;
  }
}

/**
 * Writes what a pipe or terminal takes at once, and returns what is left for the stream, if anything. The
 * stream would do the same, but its first write takes a millisecond, and most runs need no more than this.
 */
function writeWhatFits(
  stream: NodeJS.WriteStream,
  descriptor: number,
  data: string | Uint8Array,
): string | Uint8Array | undefined {
  // On Windows, it is the stream that converts text for the console.
  if (process.platform === 'win32' || !stream.writable || stream.writableLength > 0) {
    return data;
  }

  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  try {
    const written = writeSync(descriptor, bytes);
    return written < bytes.length ? bytes.subarray(written) : undefined;
  } catch {
    // The stream waits if the pipe is full, and reports any other error.
    return bytes;
  }
}

function sinkOf(stream: NodeJS.WriteStream, descriptor: number, direct: boolean): Sink {
  // Node writes to a file once and ignores a short count, which is how a disk fills up.
  const toFile = isRegularFile(descriptor);
  const write = stream.write.bind(stream);
  return {
    isTerminal: stream.isTTY,
    get columns() {
      return stream.columns;
    },
    write(data, done) {
      if (!direct) {
        write(data);
        done?.();
        return;
      }
      if (!toFile) {
        const rest = writeWhatFits(stream, descriptor, data);
        if (rest === undefined) {
          done?.();
        } else {
          write(rest, done);
        }
        return;
      }

      try {
        writeFileSync(descriptor, data);
        done?.();
      } catch (error) {
        done?.(error as Error);
      }
    },
  };
}

function beforeStrayOutput(action: () => void): () => void {
  let isActive = true;
  const undo = [process.stdout, process.stderr].map((stream) => {
    const original = Reflect.get(stream, 'write') as (...values: unknown[]) => boolean;
    const write = (...values: unknown[]): boolean => {
      if (isActive) {
        action();
      }
      return original.apply(stream, values);
    };

    stream.write = write;
    return () => stream.write === write && (stream.write = original);
  });
  return () => {
    isActive = false;
    for (const restore of undo) {
      restore();
    }
  };
}

function workingFolder(): string {
  try {
    return process.cwd();
  } catch {
    // It has been deleted. Absolute paths still work.
    return process.env.PWD ?? '/';
  }
}

/** Unless `direct`, the streams may be a test's stand-ins, which need not say when they are done. */
export function processIo(direct: boolean): Io {
  return {
    stdout: sinkOf(process.stdout, 1, direct),
    stderr: sinkOf(process.stderr, 2, direct),
    stdin: () => process.stdin,
    promptOutput: () => process.stderr,
    beforeStrayOutput,
    env: { ...process.env },
    cwd: workingFolder(),
    platform: process.platform,
  };
}
