/**
 * Sets something aside: renames it within its folder, to a name that says so. Each is also noted in the data folder,
 * so that after a kill the next run can point to it, whatever that run scans.
 */
import { randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, renameSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { nameFromBytes, systemPath } from 'stocktake/sdk';
import { exactStats, isVacant, namesIn, reasonOf, shortened, statsAt } from './disk.js';
import { Refusal, type RemovalSetting } from './setting.js';

export const ASIDE_MARK = '.stocktake-aside-';
const ASIDE_NAME = /\.stocktake-aside-[\da-f]{8}(?=$|[\\/])/;
/** A note is written just before the rename, so a new one may be true in a moment. */
const NOTE_GRACE_MILLISECONDS = 60_000;

/** Whether it has been set aside, or lies in something that has. */
export function isSetAside(location: string): boolean {
  return ASIDE_NAME.test(location);
}

/** A name that nobody has looked up before, in the same folder. */
export function asideLocationFor(location: string): string {
  const suffix = ASIDE_MARK + randomBytes(4).toString('hex');
  return join(dirname(location), shortened(basename(location), suffix.length) + suffix);
}

/** A rename replaces a file that is in its way. It never replaces a folder that holds anything. */
export function renameWithoutReplacing(from: string, to: string): void {
  if (exactStats(from).isFile() && tryLinking(from, to)) {
    unlinkSync(systemPath(from));
    return;
  }
  if (!isVacant(to)) {
    throw new Error('its name has been taken');
  }

  renameSync(systemPath(from), systemPath(to));
}

/** Fails where the name is taken, and where the file system has no hard links. */
function tryLinking(from: string, to: string): boolean {
  try {
    linkSync(systemPath(from), systemPath(to));
    return true;
  } catch {
    return false;
  }
}

function notesFolder({ folders }: RemovalSetting): string {
  return join(folders.data, 'set-aside');
}

function dropNote(note: string): void {
  try {
    unlinkSync(note);
  } catch {
    // A note of something that is not there is passed over, and dropped later.
  }
}

/** A full disk must not stop a removal. Without its note, a scan still finds what is set aside, by the name. */
function tryNoting(note: string, aside: string): void {
  try {
    mkdirSync(dirname(note), { recursive: true, mode: 0o700 });
    writeFileSync(note, systemPath(aside));
  } catch {
    dropNote(note);
  }
}

export class Aside {
  readonly location: string;
  readonly #note: string;

  /** Throws a `Refusal` if it cannot be renamed. */
  constructor(
    readonly original: string,
    setting: RemovalSetting,
  ) {
    this.location = asideLocationFor(original);
    this.#note = join(notesFolder(setting), this.location.slice(-8));
    tryNoting(this.#note, this.location);
    try {
      renameSync(systemPath(original), systemPath(this.location));
    } catch (error) {
      dropNote(this.#note);
      throw new Refusal(`cannot be renamed while its copy is checked: ${reasonOf(error)}`);
    }
  }

  /** Puts back whatever is still there. Returns why that cannot be done, if it cannot. */
  end(): string | undefined {
    try {
      renameWithoutReplacing(this.location, this.original);
    } catch (error) {
      // If its folder has been moved, it is not gone but elsewhere.
      const isGone = statsAt(dirname(this.location)) !== undefined && !statsAt(this.location);
      if (!isGone) {
        return reasonOf(error);
      }
    }

    dropNote(this.#note);
    return undefined;
  }
}

/** Undefined if what the note names is not there. */
function readNote(note: string): string | undefined {
  try {
    const location = nameFromBytes(readFileSync(note));
    if (!isVacant(location)) {
      return location;
    }

    // Without its folder, it may be on a drive that is not plugged in.
    const age = Date.now() - Number(exactStats(note).mtimeMs);
    if (age > NOTE_GRACE_MILLISECONDS && statsAt(dirname(location))) {
      dropNote(note);
    }
  } catch {
    // Its removal has just ended.
  }

  return undefined;
}

/** What this user's removals have set aside, and have neither removed nor put back. */
export function findSetAside(setting: RemovalSetting): string[] {
  const folder = notesFolder(setting);
  try {
    return namesIn(folder).flatMap((name) => readNote(join(folder, name)) ?? []);
  } catch {
    return [];
  }
}
