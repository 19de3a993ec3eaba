/** What git does to a file between its blob and a checkout. Programs named as filters are never run. */
import { sep } from 'node:path';
import type { Attributes } from './attributes.js';

export const CONVERTING_ATTRIBUTES = /^(text|crlf|eol|filter|ident|working-tree-encoding)$/;

export interface Conversion {
  /** Whether line ends are stored as LF: always, if the content looks like text, or never. */
  readonly text: 'always' | 'auto' | 'never';
  readonly checksOutCrlf: boolean;
  readonly isLfs: boolean;
  /** A checkout changes it in some other way, which is not known here. */
  readonly isFiltered: boolean;
}

const [LF, CR, DELETE, END_OF_FILE] = [0x0a, 0x0d, 0x7f, 0x1a];
const PRINTABLE_CONTROLS = new Set(Buffer.from('\b\t\x1b\f\r\n'));
export const MAX_POINTER_BYTES = 1024;

/** What the config says of a file whose attributes say nothing. */
function readLineEndSettings(config: ReadonlyMap<string, string>): {
  converts: boolean;
  prefersCrlf: boolean;
} {
  const autocrlf = config.get('core.autocrlf')?.toLowerCase() ?? 'false';
  if (/^(true|yes|on|1)$/.test(autocrlf)) {
    return { converts: true, prefersCrlf: true };
  }
  if (autocrlf === 'input') {
    return { converts: true, prefersCrlf: false };
  }

  const eol = config.get('core.eol')?.toLowerCase() ?? 'native';
  return { converts: false, prefersCrlf: eol === 'crlf' || (eol === 'native' && sep === '\\') };
}

/** Undefined if the attributes leave it to the config. */
function textByAttributes(
  text: Attributes[string],
  hasEol: boolean,
): Conversion['text'] | undefined {
  if (text === false) {
    return 'never';
  }
  if (text === 'auto') {
    return 'auto';
  }
  return text === true || text === 'input' || hasEol ? 'always' : undefined;
}

export function conversionOf(
  attributes: Attributes,
  config: ReadonlyMap<string, string>,
): Conversion {
  const { text = attributes.crlf, eol, filter, ident } = attributes;
  const { converts, prefersCrlf } = readLineEndSettings(config);
  const hasEol = eol === 'lf' || eol === 'crlf';
  const kind = textByAttributes(text, hasEol) ?? (converts ? 'auto' : 'never');

  const hasSmudge = ['smudge', 'process'].some((key) =>
    config.has(`filter.${String(filter)}.${key}`),
  );
  return {
    text: kind,
    checksOutCrlf: kind !== 'never' && (hasEol ? eol === 'crlf' : text !== 'input' && prefersCrlf),
    isLfs: filter === 'lfs',
    isFiltered:
      (hasSmudge && filter !== 'lfs') ||
      ident === true ||
      typeof attributes['working-tree-encoding'] === 'string',
  };
}

/** Git's own test. */
function looksBinary(bytes: Buffer): boolean {
  let unprintable = bytes.at(-1) === END_OF_FILE ? -1 : 0;
  let printable = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte === 0 || (byte === CR && bytes[at + 1] !== LF)) {
      return true;
    }
    if (byte === DELETE || (byte < 0x20 && !PRINTABLE_CONTROLS.has(byte))) {
      unprintable++;
    } else if (byte !== CR && byte !== LF) {
      printable++;
    }
  }

  return printable >> 7 < unprintable;
}

function replaced(bytes: Buffer, pattern: RegExp, by: string): Buffer {
  return Buffer.from(bytes.toString('latin1').replace(pattern, by), 'latin1');
}

export function hasCrlf(bytes: Buffer): boolean {
  return bytes.includes('\r\n');
}

export function toCheckout(blob: Buffer, { text, checksOutCrlf }: Conversion): Buffer {
  if (!checksOutCrlf || (text === 'auto' && (blob.includes(CR) || looksBinary(blob)))) {
    return blob;
  }
  return replaced(blob, /(?<!\r)\n/g, '\r\n');
}

export function toBlob(bytes: Buffer, { text }: Conversion): Buffer {
  if (text === 'never' || !hasCrlf(bytes) || (text === 'auto' && looksBinary(bytes))) {
    return bytes;
  }
  return replaced(bytes, /\r\n/g, '\n');
}

/** What a Git LFS pointer says of the file that it stands for. */
export function parsePointer(bytes: Buffer): { sha256: string; size: number } | undefined {
  if (bytes.length >= MAX_POINTER_BYTES) {
    return undefined;
  }

  const [, sha256, size] =
    /^version https?:\/\/\S+\r?\n(?:ext-.*\n)*oid sha256:([\da-f]{64})\r?\nsize (\d{1,15})\s*$/.exec(
      bytes.toString('latin1'),
    ) ?? [];
  return sha256 === undefined ? undefined : { sha256, size: Number(size) };
}
