/** What is to go, and what must stay. Once made, a plan never changes: a change on the disk makes a new one. */
import { dirname } from 'node:path';
import { Copies, type CopySet, type Spare } from './copies.js';
import { upwardsFrom } from './disk.js';
import { findLinksInto } from './links.js';
import { Refusal, about, type RemovalSetting } from './setting.js';
import { survey, type Survey } from './survey.js';
import { requireTrashable } from './trash.js';

export interface RemovalRequest {
  /** Real, absolute paths below the root. */
  readonly locations: readonly string[];
  readonly isForGood: boolean;
  /** All that is known to be the same. A duplicate goes only once a copy that stays has proved to be one. */
  readonly duplicates: readonly CopySet[];
  /** They are to go because they are duplicates. So a last copy is refused, and not just pointed out. */
  readonly mustKeepCopies: boolean;
  /** The symbolic links of the tree. They are looked at only if a duplicate is to go. */
  readonly links: Iterable<string>;
}

export interface Target {
  readonly survey: Survey;
  /** Itself, or else those of its parts that are duplicates. */
  readonly spares: readonly Spare[];
  /** It has copies, and none of them will last. */
  readonly isLastCopy: boolean;
  /** The symbolic links that would be left pointing at nothing. */
  readonly links: readonly string[];
  /** It was being written to when it was last looked at, so further writes do not stop it. */
  readonly isBusy: boolean;
}

export interface Plan {
  readonly isForGood: boolean;
  readonly targets: readonly Target[];
}

function outermost(locations: readonly string[]): string[] {
  const all = new Set(locations);
  return [...all].filter((one) => !upwardsFrom(dirname(one)).some((folder) => all.has(folder)));
}

function sparesOf(location: string, copies: Copies, mustKeepCopies: boolean): Spare[] {
  if (mustKeepCopies) {
    return copies.requireSpares(location);
  }

  const kept = copies.staying(location);
  return kept.length > 0 ? [{ location, kept }] : [];
}

/** Changes nothing on the disk. Throws a `Refusal` if any of it may not go. */
export async function planRemoval(
  request: RemovalRequest,
  setting: RemovalSetting,
  signal: AbortSignal,
): Promise<Plan> {
  const { isForGood, mustKeepCopies } = request;
  const locations = outermost(request.locations);
  const copies = new Copies(request.duplicates, locations, setting);
  const goesAsCopy = mustKeepCopies || locations.some((one) => copies.isDuplicate(one));
  const links = await findLinksInto(locations, goesAsCopy ? request.links : [], signal);

  const targets: Target[] = [];
  for (const location of locations) {
    const surveyed = await about(location, setting, () => {
      if (!isForGood) {
        requireTrashable(location, setting);
      }
      return survey(location, setting, signal);
    });
    const spares = sparesOf(location, copies, mustKeepCopies);
    targets.push({
      survey: surveyed,
      spares,
      isLastCopy: spares.length === 0 && copies.isDuplicate(location),
      links: links.get(location) ?? [],
      isBusy: false,
    });
  }

  return { isForGood, targets };
}

/** The target as it is now, or undefined if it is as it was planned. Throws if it is another file. */
export async function findChange(
  target: Target,
  setting: RemovalSetting,
  signal: AbortSignal,
): Promise<Target | undefined> {
  const { survey: planned, isBusy, spares } = target;
  const now = await survey(planned.location, setting, signal);
  if (now.top.identity !== planned.top.identity) {
    throw new Refusal('has been replaced by another of that name');
  }
  if (now.shape !== planned.shape) {
    return { ...target, survey: now };
  }
  if (now.writes === planned.writes || isBusy) {
    return undefined;
  }
  return { ...target, survey: now, isBusy: spares.length === 0 };
}

/** The plan as the disk now has it, or undefined if nothing has changed. */
export async function revisePlan(
  plan: Plan,
  setting: RemovalSetting,
  signal: AbortSignal,
): Promise<Plan | undefined> {
  const targets: Target[] = [];
  for (const target of plan.targets) {
    const { location } = target.survey;
    const changed = await about(location, setting, () => findChange(target, setting, signal));
    targets.push(changed ?? target);
  }

  const isSame = targets.every((target, index) => target === plan.targets[index]);
  return isSame ? undefined : { ...plan, targets };
}
