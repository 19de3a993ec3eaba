/** A path, checked when it is parsed. */
import { accessSync, constants, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BadParameter, codeOf, ioError } from '../../errors.js';
import { extensionsOf } from '../../files/extensions.js';
import { quote } from '../../text/escape.js';
import type { PathHint } from '../command-info.js';
import { contradiction, type ValueType } from './value-types.js';

export interface PathOptions {
  /** It must exist. */
  readonly exists?: boolean;
  /** Whether it may be a file. It may by default. */
  readonly file?: boolean;
  /** Whether it may be a folder. It may by default. */
  readonly folder?: boolean;
  /** If it exists, it must be readable. */
  readonly readable?: boolean;
  /** It must be writable or, if it does not exist, its folder must be. */
  readonly writable?: boolean;
  /** Make it absolute, with links followed. */
  readonly resolve?: boolean;
  /** Let `-` through, for stdin or stdout. */
  readonly dash?: boolean;
  /** The extensions that completion should offer. */
  readonly extensions?: readonly string[];
  /** @deprecated Another name for `extensions`. */
  readonly endings?: readonly string[];
}

function find(path: string, mustExist: boolean): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (!mustExist && codeOf(error) === 'ENOENT') {
      return undefined;
    }
    throw ioError(`read ${quote(path)}`, error);
  }
}

function requireKind(stats: Stats, kind: PathHint['kind']): void {
  if (kind === 'file' && stats.isDirectory()) {
    throw new BadParameter('is a folder', { hint: 'name a file' });
  }
  if (kind === 'folder' && !stats.isDirectory()) {
    throw new BadParameter('is not a folder', { hint: 'name a folder' });
  }
}

function requireAccess(target: string, mode: number, attempt: string): void {
  try {
    accessSync(target, mode);
  } catch (error) {
    throw ioError(attempt, error);
  }
}

function check(path: string, kind: PathHint['kind'], options: PathOptions): string {
  const { exists = false, readable, writable } = options;
  const needsStats = [exists, readable, writable, options.resolve, kind !== 'any'].some(Boolean);
  const stats = needsStats ? find(path, exists) : undefined;
  if (stats) {
    requireKind(stats, kind);
  }
  if (stats && readable) {
    requireAccess(path, constants.R_OK, `read ${quote(path)}`);
  }
  if (writable) {
    requireAccess(stats ? path : dirname(path), constants.W_OK, `write ${quote(path)}`);
  }

  if (!options.resolve) {
    return path;
  }
  return stats ? realpathSync.native(path) : resolve(path);
}

function allowedKind({ file = true, folder = true }: PathOptions): PathHint['kind'] {
  if (file) {
    return folder ? 'any' : 'file';
  }
  return folder ? 'folder' : contradiction('a path must be allowed to be a file or a folder');
}

export function pathType(options: PathOptions = {}): ValueType<string> {
  const kind = allowedKind(options);
  return {
    placeholder: kind === 'any' ? 'PATH' : kind.toUpperCase(),
    paths: { kind, extensions: extensionsOf(options) },
    writes: options.writable,
    parse(text, context) {
      if (text === '') {
        throw new BadParameter('is empty', { hint: 'name a path' });
      }
      if (text === '-' && options.dash) {
        return text;
      }
      return context.resilient ? context.locate(text) : check(context.locate(text), kind, options);
    },
  };
}
