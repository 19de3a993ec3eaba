/**
 * The trash, as the freedesktop.org specification has it, and the user's own on macOS. Nothing gets there but by a
 * rename, so nothing is ever copied or deleted. What a rename cannot move stays where it is.
 */
import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync, rmdirSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { managedFolderFinder, mountPoints, quote } from 'stocktake/sdk';
import { renameWithoutReplacing } from './aside.js';
import {
  codeOf,
  isAtOrBelow,
  isVacant,
  realPath,
  reasonOf,
  shortened,
  statsAt,
  upwardsFrom,
} from './disk.js';
import { Refusal, type RemovalSetting } from './setting.js';

export interface Trash {
  readonly folder: string;
  /** For the trash of a drive: the top of that drive, from which its records name things. */
  readonly top?: string;
}

const RECORD = '.trashinfo';
/** For a record's ending, and what keeps two things of one name apart. */
const ROOM_IN_NAME = RECORD.length + 9;
const STICKY = 0o1000;

function cannotTrash(reason: string): Refusal {
  return new Refusal(`cannot go to the trash: ${reason}`, 'no_trash');
}

/** With links followed, as far as it exists. */
function resolved(location: string): { real: string; device: number } {
  const existing = upwardsFrom(location).find((one) => statsAt(`${one}/.`)) ?? location;
  const real = join(realPath(existing), location.slice(existing.length));
  return { real, device: statSync(existing).dev };
}

export function homeTrash({ env, folders }: RemovalSetting): string {
  if (process.platform === 'darwin') {
    return join(folders.home, '.Trash');
  }

  const { XDG_DATA_HOME: data = '' } = env;
  return join(isAbsolute(data) ? data : join(folders.home, '.local', 'share'), 'Trash');
}

function topOfDrive(folder: string): string {
  const [points, { dev }] = [mountPoints(), statSync(folder)];
  const isTop = (one: string): boolean =>
    points.includes(one) || statSync(dirname(one)).dev !== dev;
  return upwardsFrom(folder).find(isTop) ?? '/';
}

/** A drive may come from anyone, so nothing in its trash is taken for granted. */
function isOwnOrVacant(trash: string): boolean {
  return [trash, join(trash, 'files'), join(trash, 'info')].every((folder) => {
    const stats = statsAt(folder);
    return !stats || (stats.isDirectory() && stats.uid === process.getuid?.());
  });
}

function driveTrash(folder: string): Trash {
  const top = topOfDrive(folder);
  const user = String(process.getuid?.());
  const shared = statsAt(join(top, '.Trash'));
  const isShared = shared !== undefined && shared.isDirectory() && (shared.mode & STICKY) !== 0;
  if (isShared && isOwnOrVacant(join(top, '.Trash', user))) {
    return { folder: join(top, '.Trash', user), top };
  }

  const own = join(top, `.Trash-${user}`);
  if (!isOwnOrVacant(own)) {
    throw cannotTrash(`${quote(own)} is not a folder of your own`);
  }
  return { folder: own, top };
}

/** Throws a `Refusal` if it is plain beforehand that no trash will take it. */
export function requireTrashable(location: string, setting: RemovalSetting): void {
  if (process.platform === 'win32') {
    throw cannotTrash('Windows deletes what its Recycle Bin cannot take, without asking');
  }

  const home = resolved(homeTrash(setting)).real;
  const around = managedFolderFinder()(location);
  if (isAtOrBelow(location, home) || around.some(({ kind }) => kind === 'trash')) {
    throw new Refusal('is in the trash already', 'no_trash');
  }
  if (isAtOrBelow(home, location)) {
    throw cannotTrash('the trash lies in it');
  }
}

/** Throws a `Refusal` if there is none that is sure to keep it. */
export function chooseTrash(location: string, setting: RemovalSetting): Trash {
  if (!location.isWellFormed()) {
    throw cannotTrash('its path is not UTF-8, and would be restored as another');
  }

  const home = resolved(homeTrash(setting));
  if (statSync(dirname(location)).dev === home.device) {
    return { folder: home.real };
  }
  if (process.platform === 'darwin') {
    throw cannotTrash('it is on another volume than your home folder');
  }
  if (setting.env.WSL_DISTRO_NAME !== undefined || /microsoft/i.test(release())) {
    throw cannotTrash("it is not on WSL's own disk, and the Recycle Bin may not keep it");
  }
  return driveTrash(dirname(location));
}

function recordOf(location: string, { top }: Trash): string {
  const path = top === undefined ? location : relative(top, location);
  const escaped = path.split('/').map(encodeURIComponent).join('/');
  const localTime = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  return `[Trash Info]\nPath=${escaped}\nDeletionDate=${localTime.toISOString().slice(0, 19)}\n`;
}

/** Its own name, and then others that are unlikely to be taken. */
function* namesFor(location: string): Generator<string, never> {
  const name = shortened(basename(location), ROOM_IN_NAME);
  yield name;
  for (;;) {
    yield `${name}.${randomBytes(4).toString('hex')}`;
  }
}

/** What a move has made so far, to be taken back if it fails. */
class Preparations {
  readonly #undo: (() => void)[] = [];

  makeFolder(folder: string): void {
    const missing = upwardsFrom(folder).filter((one) => !statsAt(one));
    for (const one of missing.reverse()) {
      this.#undo.push(() => {
        rmdirSync(one);
      });
    }

    mkdirSync(folder, { recursive: true, mode: 0o700 });
  }

  /** False if the file exists. Creating it is how programs agree on who has a name in the trash. */
  createFile(file: string, text: string): boolean {
    this.#undo.push(() => {
      unlinkSync(file);
    });
    try {
      writeFileSync(file, text, { flag: 'wx', mode: 0o600 });
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') {
        throw error;
      }

      this.#undo.pop();
      return false;
    }
  }

  takeBack(): void {
    for (const undo of this.#undo.reverse()) {
      try {
        undo();
      } catch {
        // It was never made, or somebody else has begun to use it.
      }
    }
  }
}

function moveWithRecord(from: string, original: string, trash: Trash, made: Preparations): void {
  const [files, info] = [join(trash.folder, 'files'), join(trash.folder, 'info')];
  made.makeFolder(files);
  made.makeFolder(info);
  for (const name of namesFor(original)) {
    const to = join(files, name);
    if (isVacant(to) && made.createFile(join(info, name + RECORD), recordOf(original, trash))) {
      renameSync(from, to);
      return;
    }
  }
}

/** The trash of macOS is a plain folder. */
function moveWithoutRecord(from: string, original: string, { folder }: Trash): void {
  for (const name of namesFor(original)) {
    if (isVacant(join(folder, name))) {
      renameWithoutReplacing(from, join(folder, name));
      return;
    }
  }
}

/** Restoring it will put it at `original`. If it cannot be moved, nothing is left in the trash. */
export function moveToTrash(from: string, original: string, trash: Trash): void {
  const made = new Preparations();
  try {
    if (process.platform === 'darwin') {
      moveWithoutRecord(from, original, trash);
    } else {
      moveWithRecord(from, original, trash, made);
    }
  } catch (error) {
    made.takeBack();
    throw cannotTrash(
      codeOf(error) === 'EXDEV' ? 'that is on another file system' : reasonOf(error),
    );
  }
}

/** For something that has been removed for good: if it lay in a trash, it is no longer listed there. */
export function dropRecordOf(location: string): void {
  const trash = dirname(dirname(location));
  if (basename(dirname(location)) !== 'files') {
    return;
  }

  try {
    if (managedFolderFinder()(trash).some(({ kind }) => kind === 'trash')) {
      unlinkSync(join(trash, 'info', basename(location) + RECORD));
    }
  } catch {
    // It had none.
  }
}
