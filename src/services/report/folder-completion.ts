/** Completes `--under` from the folders inside the source that is already on the line. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../../sdk/context.js';
import type { Inventory } from '../../snapshot/entry.js';
import { namesFor } from '../../snapshot/merge.js';
import { isInventory } from '../../snapshot/source.js';
import { comparePaths, lastSlash } from '../../text/names.js';
import { openProvided } from '../../sources/provided.js';
import { providedAs } from '../../sources/source-type.js';
import { isFolder, openStored } from '../../sources/stored.js';

const NAMES_ONLY = { times: false, lines: false, digests: false };

/** The folders directly inside `parent`, which is empty or ends in a slash. */
async function listFolders(source: string, parent: string, context: Context): Promise<string[]> {
  const provided = await providedAs(source, context.host);
  if (!provided && isFolder(source)) {
    const entries = readdirSync(join(source, parent), { withFileTypes: true });
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => parent + name);
  }

  const stored = provided
    ? await openProvided(provided, 'open', { folder: '.', wants: NAMES_ONLY, invocation: context })
    : await openStored(source, context);
  return isInventory(stored) ? readFolders(stored, parent) : [];
}

/** Reads no further than the end of `parent`. */
async function readFolders(inventory: Inventory, parent: string): Promise<string[]> {
  const folders: string[] = [];
  for await (const batch of inventory.entries) {
    for (const { path, type } of batch) {
      if (
        type === 'dir' &&
        path !== '.' &&
        path.startsWith(parent) &&
        lastSlash(path) < parent.length
      ) {
        folders.push(path);
      }
    }

    const last = batch.at(-1)?.path ?? '.';
    if (last !== '.' && !last.startsWith(parent) && comparePaths(last, parent) > 0) {
      break;
    }
  }

  return folders;
}

export async function completeFolders(partial: string, context: Context): Promise<string[]> {
  const sources = [context.values.source ?? []]
    .flat()
    .filter((path) => typeof path === 'string' && path !== '-') as string[];
  const parent = partial.slice(0, partial.lastIndexOf('/') + 1);
  const names = sources.length > 1 ? namesFor(sources).map((name) => `${name}/`) : [''];
  if (sources.length > 1 && parent === '') {
    return names;
  }

  const index = names.findIndex((name) => parent.startsWith(name));
  const [source, name = ''] = [sources[index], names[index]];
  if (source === undefined) {
    return [];
  }
  return (await listFolders(source, parent.slice(name.length), context)).map(
    (folder) => `${name}${folder}/`,
  );
}
