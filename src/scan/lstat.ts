/**
 * `lstat`, as cheaply as this Node.js allows. Before version 22, `fs.lstatSync` builds four `Date`
 * objects for every call, which is a sixth of a whole scan. There, and only there, the numbers are
 * read from the binding beneath it, once that has been seen to agree with the public function.
 */
import { lstatSync, type Stats } from 'node:fs';
import { fileURLToPath } from 'node:url';

const FIELDS = ['dev', 'mode', 'nlink', 'uid', 'ino', 'size', 'blocks', 'mtimeMs'] as const;
export type FileStats = Pick<Stats, (typeof FIELDS)[number]>;

/** Undefined if nothing is there. */
type Lstat = (location: string | Buffer) => FileStats | undefined;

interface Binding {
  lstat(
    location: string | Buffer,
    bigint: false,
    request: undefined,
    throwIfNoEntry: false,
  ): Float64Array | undefined;
}

const QUIETLY = { throwIfNoEntry: false } as const;
const throughPublicApi: Lstat = (location) => lstatSync(location, QUIETLY);

function throughBinding(binding: Binding): Lstat {
  return (location) => {
    const values = binding.lstat(location, false, undefined, false);
    return (
      values && {
        dev: values[0] ?? 0,
        mode: values[1] ?? 0,
        nlink: values[2] ?? 0,
        uid: values[3] ?? 0,
        ino: values[7] ?? 0,
        size: values[8] ?? 0,
        blocks: values[9] ?? 0,
        mtimeMs: (values[12] ?? 0) * 1e3 + (values[13] ?? 0) / 1e6,
      }
    );
  };
}

/* eslint-disable no-restricted-globals -- asks about the runtime, not about the user's process */
function choose(): Lstat {
  // On Windows the public function also rewrites the path.
  if (!process.versions.node.startsWith('20.') || process.platform === 'win32') {
    return throughPublicApi;
  }
  try {
    const runtime = process as unknown as { binding(name: 'fs'): Binding };
    const candidate = throughBinding(runtime.binding('fs'));
    const sample = fileURLToPath(import.meta.url);
    const [expected, actual] = [lstatSync(sample), candidate(sample)];
    const agrees = FIELDS.every((field) => actual?.[field] === expected[field]);
    return agrees && candidate(`${sample}.absent`) === undefined ? candidate : throughPublicApi;
  } catch {
    return throughPublicApi;
  }
}
/* eslint-enable no-restricted-globals */

let chosen: Lstat | undefined;

export const lstat: Lstat = (location) => (chosen ??= choose())(location);
