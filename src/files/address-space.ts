/** What `ulimit -v` and `ulimit -d` leave. V8 ends the whole process if a new thread does not fit. */
import { readFileSync } from 'node:fs';

/** Each limit as /proc names it, with the figure that is held against it. */
const LIMITS = {
  reserved: { limit: /^Max address space +(\d+)/m, used: /^VmSize:\s+(\d+)/m },
  written: { limit: /^Max data size +(\d+)/m, used: /^VmData:\s+(\d+)/m },
} as const;

function readOwn(name: string): string {
  try {
    return readFileSync(`/proc/self/${name}`, 'latin1');
  } catch {
    return '';
  }
}

/** In bytes: how much more this process may reserve, or write to. Infinity if no limit is known. */
export function measureSpareMemory(kind: keyof typeof LIMITS): number {
  const [, limit] = LIMITS[kind].limit.exec(readOwn('limits')) ?? [];
  if (limit === undefined) {
    return Infinity;
  }

  const [, kibibytes = '0'] = LIMITS[kind].used.exec(readOwn('status')) ?? [];
  return Number(limit) - Number(kibibytes) * 1024;
}
