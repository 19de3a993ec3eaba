/** Catches what code writes past the terminal, as `console.log` does. */
import { AsyncLocalStorage } from 'node:async_hooks';

/** Only writes that `work` causes are diverted: a test runner may be using the stream meanwhile. */
export async function diverting<T>(
  stream: NodeJS.WriteStream,
  take: (data: string | Uint8Array) => void,
  work: () => Promise<T>,
): Promise<T> {
  const inside = new AsyncLocalStorage<true>();
  const original = Reflect.get(stream, 'write') as (...values: unknown[]) => boolean;
  stream.write = (data: string | Uint8Array, ...rest: unknown[]) => {
    if (!inside.getStore()) {
      return original.call(stream, data, ...rest);
    }

    take(data);
    rest.find((value): value is () => void => typeof value === 'function')?.();
    return true;
  };

  try {
    return await inside.run(true, work);
  } finally {
    stream.write = original;
    inside.disable();
  }
}
