/**
 * File names are bytes, and need not be UTF-8. In memory, each byte that is not part of a valid
 * sequence is kept as the lone surrogate U+DC00 + byte (Python's "surrogateescape"), so every name
 * is a string, distinct names stay distinct, and the bytes can be had back.
 */
import { isUtf8 } from 'node:buffer';

const STRAY_BYTE = /([\udc80-\udcff])/gu;
const SLASH = 0x2f;
const DOT = 0x2e;

/** How many bytes a UTF-8 sequence has, going by its first. */
function sequenceLength(lead: number): number {
  if (lead < 0xc0) {
    return 1;
  }
  if (lead < 0xe0) {
    return 2;
  }
  return lead < 0xf0 ? 3 : 4;
}

export function nameFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) {
    return bytes.toString();
  }

  let name = '';
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const length = sequenceLength(lead);
    const sequence = bytes.subarray(at, at + length);
    const valid = isUtf8(sequence);
    name += valid ? sequence.toString() : String.fromCharCode(0xdc00 + lead);
    at += valid ? length : 1;
  }

  return name;
}

export function nameToBytes(name: string): Buffer {
  if (name.isWellFormed()) {
    return Buffer.from(name);
  }
  return Buffer.concat(
    name
      .split(STRAY_BYTE)
      .map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part))),
  );
}

/** A path in the form that `node:fs` needs to find it. */
export function systemPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : nameToBytes(path);
}

/** Valid Unicode for any reader: stray bytes are spelled `\xFF`. */
export function readableName(name: string): string {
  if (name.isWellFormed()) {
    return name;
  }

  const spell = (stray: string): string =>
    `\\x${(stray.charCodeAt(0) & 0xff).toString(16).toUpperCase()}`;
  return name.replace(STRAY_BYTE, spell).toWellFormed();
}

/**
 * The order of a walk: name by name, each by its bytes, a folder directly before its contents.
 * That is plain byte order, except that `/` comes before every other byte.
 */
export function comparePaths(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const left = a.charCodeAt(at);
    const right = b.charCodeAt(at);
    if (left === right) {
      continue;
    }
    if (left === SLASH) {
      return -1;
    }
    if (right === SLASH) {
      return 1;
    }
    if (left < 0xd800 && right < 0xd800) {
      return left - right;
    }

    // From the surrogates up, UTF-16 order is not byte order.
    const bytes = (path: string): Buffer => nameToBytes(path.replaceAll('/', '\0'));
    return Buffer.compare(bytes(a), bytes(b));
  }

  return a.length - b.length;
}

/** The position of the last `/`, or -1. In a hot loop this beats the call into `lastIndexOf`. */
export function lastSlash(path: string): number {
  let at = path.length - 1;
  while (at >= 0 && path.charCodeAt(at) !== SLASH) {
    at--;
  }

  return at;
}

export function nameOf(path: string): string {
  return path.slice(lastSlash(path) + 1);
}

export const NO_EXTENSION = '(no_ext)';

/** The last suffix, as it is written. `.gitignore`, `Makefile` and `notes.` have none. */
export function suffixOf(path: string): string {
  let dot = path.length - 1;
  for (let code; dot >= 0 && (code = path.charCodeAt(dot)) !== DOT; dot--) {
    if (code === SLASH) {
      return '';
    }
  }

  let stem = dot - 1;
  while (stem >= 0 && path.charCodeAt(stem) === DOT) {
    stem--;
  }

  const hasStem = stem >= 0 && path.charCodeAt(stem) !== SLASH;
  return hasStem && dot < path.length - 1 ? path.slice(dot) : '';
}

export function extensionOf(path: string): string {
  return suffixOf(path).toLowerCase() || NO_EXTENSION;
}

/** How a path is written in JSON: readable, with its exact bytes beside it if they are not UTF-8. */
export function pathFields(key: string, path: string): Record<string, string> {
  if (path.isWellFormed()) {
    return { [key]: path };
  }
  return { [key]: readableName(path), [`${key}_base64`]: nameToBytes(path).toString('base64') };
}

/** The folders that a relative path lies in, the nearest first. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let end = path.length; (end = path.lastIndexOf('/', end - 1)) > 0;) {
    folders.push(path.slice(0, end));
  }

  return folders;
}
