/** Finds the symbolic links that a removal would leave pointing at nothing. */
import { readlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { nameFromBytes, systemPath } from 'stocktake/sdk';
import { pacer, realPath, upwardsFrom } from './disk.js';

/** Where a link ends, and what it names, which may be another link. Empty if it is broken already. */
function destinationsOf(link: string): string[] {
  try {
    const named = resolve(dirname(link), nameFromBytes(readlinkSync(systemPath(link), 'buffer')));
    return [realPath(link), join(realPath(dirname(named)), basename(named))];
  } catch {
    return [];
  }
}

/** By target: those of `links` that lead to it or into it, and that stay themselves. */
export async function findLinksInto(
  targets: readonly string[],
  links: Iterable<string>,
  signal: AbortSignal,
): Promise<Map<string, string[]>> {
  const found = new Map(targets.map((target) => [target, new Array<string>()]));
  const targetAround = (location: string): string | undefined =>
    upwardsFrom(location).find((folder) => found.has(folder));

  const pace = pacer(signal);
  for (const link of links) {
    await pace();
    const destinations = targetAround(link) === undefined ? destinationsOf(link) : [];
    for (const target of new Set(destinations.flatMap((one) => targetAround(one) ?? []))) {
      found.get(target)?.push(link);
    }
  }

  return found;
}
