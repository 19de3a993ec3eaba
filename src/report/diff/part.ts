/** A file or a folder that is on one side only, with what it takes to recognise it on the other. */
import { isFile, weightOf, type Entry, type Measure } from '../../snapshot/entry.js';
import { nameOf } from '../../text/names.js';
import type { Change, Status } from './change.js';

export interface Part {
  readonly name: string;
  readonly isFolder: boolean;
  /** Undefined if the folder above it is on both sides. */
  readonly parent: Part | undefined;
  readonly mtime: number;
  /** A file's apparent size, whatever is being measured. */
  readonly size: number;
  readonly contentId: string | undefined;
  files: number;
  bytes: number;
  /** How many folders are below it. */
  folders: number;
  /** A hash of the names, sizes and layout of all that is in it. */
  signature: number;
  /** The smallest hashes of its files' names and sizes, in order: a MinHash sample for `likeness`. */
  sketch: number[];
}

const SKETCH_SIZE = 16;
const NO_SKETCH: number[] = [];

export function createPart(entry: Entry, parent: Part | undefined, measure: Measure): Part {
  const isFolder = entry.type === 'dir';
  return {
    name: entry.path,
    isFolder,
    parent,
    mtime: entry.mtime,
    size: entry.size,
    contentId: entry.contentId,
    files: Number(isFile(entry)),
    bytes: weightOf(entry, measure),
    folders: 0,
    signature: 0,
    sketch: isFolder ? [] : NO_SKETCH,
  };
}

/** It is named as it is now, unless it is gone. */
export function changeOf(status: Status, was: Part | undefined, is: Part | undefined): Change {
  const latest = is ?? was;
  return {
    name: latest?.name ?? '',
    status,
    type: latest?.isFolder ? 'dir' : 'file',
    bytesBefore: was?.bytes ?? 0,
    bytesAfter: is?.bytes ?? 0,
    filesBefore: was?.files ?? 0,
    filesAfter: is?.files ?? 0,
  };
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function hashOf(name: string, number: number): number {
  let hash = mix(mix(1, number), number / 2 ** 32);
  for (let at = 0; at < name.length; at++) {
    hash = mix(hash, name.charCodeAt(at));
  }

  return hash;
}

function sample(sketch: number[], hash: number): void {
  let at = sketch.length;
  while (at > 0 && (sketch[at - 1] ?? 0) > hash) {
    at--;
  }

  if (at >= SKETCH_SIZE || sketch[at - 1] === hash) {
    return;
  }

  sketch.splice(at, 0, hash);
  if (sketch.length > SKETCH_SIZE) {
    sketch.pop();
  }
}

/** Adds `child`, which must be complete, to the figures and hashes of `folder`. */
export function absorb(folder: Part, child: Part): void {
  const name = nameOf(child.name) + (child.contentId?.slice(0, 8) ?? '');
  const hash = hashOf(name, child.isFolder ? child.signature : child.size);
  folder.files += child.files;
  folder.bytes += child.bytes;
  folder.folders += child.folders + Number(child.isFolder);
  folder.signature = mix(folder.signature, hash);
  if (child.isFolder) {
    for (const sampled of child.sketch) {
      sample(folder.sketch, sampled);
    }
  } else if (child.size > 0) {
    sample(folder.sketch, hash);
  }
}

/** An estimate, from 0 to 1, of the share of all their files that both folders have. */
export function likeness(a: Part, b: Part): number {
  const union = [...new Set([...a.sketch, ...b.sketch])]
    .sort((x, y) => x - y)
    .slice(0, SKETCH_SIZE);
  const shared = union.filter((hash) => a.sketch.includes(hash) && b.sketch.includes(hash));
  return shared.length / (union.length || 1);
}
