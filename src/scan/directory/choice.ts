/** Which directory reader a thread uses. Both give the same result. */
import { machine, platform } from 'node:os';
import { codeOf, messageOf } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import type { DirectoryReader } from './directory.js';
import { nativeReader } from './native.js';
import { portableReader } from './portable.js';

/** Loading the native reader takes as long as it saves on a few thousand entries. */
const FEW_ENTRIES = 1000;
const VARIABLE = 'STOCKTAKE_DIRECTORY_READER';

/** The reader, or why it cannot be had. */
let native: DirectoryReader | string | undefined;

function load(): DirectoryReader | string {
  if (platform() !== 'linux' || machine() !== 'x86_64')
    return 'the native one is for Linux on x86-64';
  try {
    return nativeReader();
  } catch (error) {
    return codeOf(error) === 'MODULE_NOT_FOUND'
      ? 'the optional package koffi is not installed'
      : `the native one failed to load: ${messageOf(error)}`;
  }
}

export class ReaderChoice {
  /** Until this is none, the tree may yet prove small. */
  #entriesLeft: number;

  constructor(
    private readonly env: Environment,
    isLarge = false,
  ) {
    this.#entriesLeft = isLarge || env[VARIABLE] === 'native' ? 0 : FEW_ENTRIES;
  }

  get reader(): DirectoryReader {
    const chosen = this.#choose();
    return typeof chosen === 'string' ? portableReader : chosen;
  }

  /** For `--verbose`. */
  get description(): string {
    const chosen = this.#choose();
    return typeof chosen === 'string'
      ? `node:fs, as ${chosen}`
      : 'getdents64 and statx, through koffi';
  }

  count(entries: number): void {
    this.#entriesLeft -= entries;
  }

  #choose(): DirectoryReader | string {
    if (this.env[VARIABLE] === 'portable') return `${VARIABLE} says so`;
    return this.#entriesLeft > 0 ? 'there are few entries' : (native ??= load());
  }
}
