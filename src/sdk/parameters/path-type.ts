/** A path, checked when it is parsed. */
import { accessSync, constants, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BadParameter, codeOf, ioError } from '../../errors.js';
import { extensionsOf } from '../../files/extensions.js';
import { quote } from '../../text/escape.js';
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

function check(path: string, options: PathOptions): string {
  const { exists = false, file = true, folder = true, readable = false, writable } = options;
  const looks = exists || readable || writable || options.resolve || !file || !folder;
  const stats = looks ? find(path, exists) : undefined;
  if (stats && !(stats.isDirectory() ? folder : file)) {
    const [is, wanted] = file ? ['is a folder', 'file'] : ['is not a folder', 'folder'];
    throw new BadParameter(is, { hint: `name a ${wanted}` });
  }

  const permit = (verb: string, target: string, mode: number): void => {
    try {
      accessSync(target, mode);
    } catch (error) {
      throw ioError(`${verb} ${quote(path)}`, error);
    }
  };

  if (stats && readable) {
    permit('read', path, constants.R_OK);
  }
  if (writable) {
    permit('write', stats ? path : dirname(path), constants.W_OK);
  }
  if (!options.resolve) {
    return path;
  }
  return stats ? realpathSync.native(path) : resolve(path);
}

export function pathType(options: PathOptions = {}): ValueType<string> {
  const { file = true, folder = true } = options;
  if (!file && !folder) {
    contradiction('a path must be allowed to be a file or a folder');
  }

  const kind = file && folder ? 'any' : file ? 'file' : 'folder';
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
      return context.resilient ? context.locate(text) : check(context.locate(text), options);
    },
  };
}
