/**
 * Removes duplicates so that a copy is sure to remain. The spare is set aside first, and only then is the kept copy
 * looked up by its path and compared with it. If they are the same, the spare goes, and otherwise it is put back.
 *
 * - If the kept copy is gone or has changed, the comparison fails. If it changes later, it was whole at a moment when
 *   the spare had left its place, so that is a change to an only copy, and not our doing.
 * - Of two runs that each keep what the other removes, the one that sets aside last finds its kept copy gone. The
 *   same holds for a ring of any number, as nothing that is set aside counts as kept.
 * - If the two are one file, seen twice, the rename shows on the other side too: see same-file.ts.
 * - Until the comparison has ended, nothing is done but a rename. So a kill leaves the spare whole, beside its old
 *   name. After it, a kill leaves the kept copy.
 */
import { Aside } from './aside.js';
import { mountWithin } from './bounds.js';
import type { Spare } from './copies.js';
import { isBehindLink } from './disk.js';
import { fleetingFinder } from './lasting.js';
import type { Target } from './plan.js';
import { Comparison, stampAt } from './same-content.js';
import { Refusal, quotePath, type RemovalSetting } from './setting.js';
import { survey, type Survey } from './survey.js';

const NOT_A_COPY = 'no longer the same as any copy that would last, or is one file seen twice';

function canBeKept(copy: string, setting: RemovalSetting): boolean {
  try {
    const isPlain = !isBehindLink(copy) && mountWithin(copy) === undefined;
    return isPlain && fleetingFinder(setting)(copy).length === 0;
  } catch {
    return false;
  }
}

/** Gives, for each spare, the copy that has proved the same. `stamps` are from before the rename. */
async function confirmCopies(
  spares: readonly Spare[],
  aside: Aside,
  stamps: ReadonlyMap<string, string | undefined>,
  setting: RemovalSetting,
  signal: AbortSignal,
): Promise<string[]> {
  // A rename changes a file's status time, in every view of it.
  const untouched = new Set([...stamps.keys()].filter((one) => stampAt(one) === stamps.get(one)));
  const comparison = new Comparison(signal);

  async function confirm({ location, kept }: Spare): Promise<string> {
    const spare = aside.location + location.slice(aside.original.length);
    for (const copy of kept.filter((one) => untouched.has(one) && canBeKept(one, setting))) {
      if (await comparison.isCopy(copy, spare)) {
        return copy;
      }
    }

    const subject =
      location === aside.original ? 'is' : `holds ${quotePath(location, setting)}, which is`;
    throw new Refusal(`${subject} ${NOT_A_COPY}`, 'not_a_copy');
  }

  const confirmed: string[] = [];
  for (const spare of spares) {
    confirmed.push(await confirm(spare));
  }

  if (!(await comparison.isStillTrue())) {
    throw new Refusal(`is ${NOT_A_COPY}`, 'not_a_copy');
  }
  return confirmed;
}

/** `remove` is given the target under the name that it has meanwhile, and the copies that stay. */
export async function removeSpares<T>(
  { survey: planned, spares }: Target,
  setting: RemovalSetting,
  signal: AbortSignal,
  remove: (setAside: Survey, kept: readonly string[]) => Promise<T>,
): Promise<T> {
  const stamps = new Map(spares.flatMap(({ kept }) => kept.map((copy) => [copy, stampAt(copy)])));
  signal.throwIfAborted();
  const aside = new Aside(planned.location, setting);

  async function confirmAndRemove(): Promise<T> {
    const setAside = await survey(aside.location, setting, signal);
    if (setAside.items !== planned.items || setAside.writes !== planned.writes) {
      throw new Refusal('changed at the last moment');
    }

    const kept = await confirmCopies(spares, aside, stamps, setting, signal);
    signal.throwIfAborted();
    return remove(setAside, kept);
  }

  // After a signal the program ends at once, and would not wait for a slow read.
  const putBack = (): void => void aside.end();
  signal.addEventListener('abort', putBack);
  const removal = confirmAndRemove();
  await Promise.allSettled([removal]);
  signal.removeEventListener('abort', putBack);

  const obstacle = aside.end();
  if (obstacle !== undefined) {
    throw new Refusal(`is left as ${quotePath(aside.location, setting)}: ${obstacle}`);
  }
  return removal;
}
