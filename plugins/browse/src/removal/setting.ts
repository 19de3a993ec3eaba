/** Where a removal takes place, and how it says no. */
import { relative, sep } from 'node:path';
import { quote, type Environment, type Folders } from 'stocktake/sdk';
import { reasonOf } from './disk.js';

export interface RemovalSetting {
  /** The real path of the folder that all targets lie in. Messages name them from here. */
  readonly root: string;
  readonly folders: Pick<Folders, 'home' | 'data'>;
  readonly env: Environment;
}

/** The refusals after which there is a next step, which is the caller's to name. */
export type RefusalCode = 'last_copy' | 'needed' | 'not_a_copy' | 'no_trash';

/** Why something is not removed. Until `about` has named it, the message is a phrase that follows its name. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code?: RefusalCode,
  ) {
    super(message);
  }
}

export function pathFromRoot(location: string, { root }: RemovalSetting): string {
  return relative(root, location).replaceAll(sep, '/');
}

export function quotePath(location: string, setting: RemovalSetting): string {
  const path = pathFromRoot(location, setting);
  const isBelowRoot = path !== '' && path.split('/')[0] !== '..';
  return quote(isBelowRoot ? path : location);
}

/** Runs `work`, and puts the name of `location` in front of the reason why that fails. */
export async function about<T>(
  location: string,
  setting: RemovalSetting,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const name = quotePath(location, setting);
    if (error instanceof Refusal) {
      throw new Refusal(`${name} ${error.message}`, error.code);
    }
    if (error instanceof Error && 'syscall' in error) {
      throw new Refusal(`${name} cannot be read whole: ${reasonOf(error)}`);
    }
    throw error;
  }
}
