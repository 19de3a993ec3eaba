/** Which of a plan's targets are duplicates, and which copies of them would stay. */
import { dirname, join } from 'node:path';
import { identityAt, isAtOrBelow, statsAt, upwardsFrom } from './disk.js';
import { PLACE_NAMES, fleetingFinder, type FleetingFinder } from './lasting.js';
import { Refusal, quotePath, type RemovalSetting } from './setting.js';

/** The locations of files, or of folders, that were found to be the same. */
export type CopySet = readonly string[];

/** A target, or something in one, that may go only while it has a copy. */
export interface Spare {
  readonly location: string;
  /** The copies that stay, one of which must prove the same. */
  readonly kept: readonly string[];
}

/** Each may have to be read to its end. */
const MAX_KEPT = 4;

/** The top of the repository whose working files `location` is among. */
export function workTreeAround(location: string): string | undefined {
  return upwardsFrom(dirname(location)).find((folder) => statsAt(join(folder, '.git')));
}

export class Copies {
  readonly #sets = new Map<string, CopySet[]>();
  readonly #targets: ReadonlySet<string>;
  /** The targets, and the folders that hold one. */
  readonly #touched: ReadonlySet<string>;
  /** By target: the members of a set that lie below it. */
  readonly #inside = new Map<string, string[]>();
  readonly #families = new Map<string, readonly string[]>();
  readonly #fleetingAround: FleetingFinder;

  /** No target lies in another. */
  constructor(
    sets: readonly CopySet[],
    targets: readonly string[],
    private readonly setting: RemovalSetting,
  ) {
    this.#fleetingAround = fleetingFinder(setting);
    this.#targets = new Set(targets);
    this.#touched = new Set(targets.flatMap(upwardsFrom));
    for (const set of sets) {
      for (const location of set) {
        this.#sets.set(location, [...(this.#sets.get(location) ?? []), set]);
      }
    }

    for (const location of this.#sets.keys()) {
      const holder = this.#targetAround(dirname(location));
      if (holder !== undefined && !this.#inside.get(holder)?.push(location)) {
        this.#inside.set(holder, [location]);
      }
    }
  }

  isDuplicate(location: string): boolean {
    return this.#familyOf(location).length > 1;
  }

  /** What lies in a trash, a cache or a build may be gone tomorrow, and so never counts. */
  staying(location: string, within?: string): string[] {
    const own = identityAt(location);
    const kept: string[] = [];
    for (const copy of this.#familyOf(location)) {
      const isEligible = within === undefined || isAtOrBelow(copy, within);
      if (isEligible && this.#stays(copy) && ![own, undefined].includes(identityAt(copy))) {
        kept.push(copy);
      }
      if (kept.length === MAX_KEPT) {
        break;
      }
    }

    return kept;
  }

  /** All the duplicates that go with `target`. Throws a `Refusal` if one of them must not. */
  requireSpares(target: string): Spare[] {
    if (this.isDuplicate(target)) {
      return [this.#requireSpare(target)];
    }

    const inside = (this.#inside.get(target) ?? []).filter(
      (location) => statsAt(location) && this.#fleetingAround(location).length === 0,
    );
    return inside.map((location) => ({ location, kept: this.#requireStaying(location) }));
  }

  #requireSpare(location: string): Spare {
    const name = quotePath(location, this.setting);
    const whole = this.#fleetingAround(location).find(({ needsItsParts }) => needsItsParts);
    if (whole) {
      const owner = `${quotePath(whole.location, this.setting)}, ${PLACE_NAMES[whole.kind]}`;
      throw new Refusal(`${name} cannot go as a duplicate: it belongs to ${owner}`, 'needed');
    }

    const anywhere = this.#requireStaying(location);
    const isDisposable = this.#fleetingAround(location).length > 0;
    const workTree = isDisposable ? undefined : workTreeAround(location);
    if (workTree === undefined) {
      return { location, kept: anywhere };
    }

    // That another clone has the same file is no reason for this one to lack it.
    const kept = this.staying(location, workTree);
    if (kept.length === 0) {
      const owner = `the repository ${quotePath(workTree, this.setting)}`;
      throw new Refusal(`${name} cannot go as a duplicate: ${owner} has no other copy`, 'needed');
    }
    return { location, kept };
  }

  #requireStaying(location: string): string[] {
    const kept = this.staying(location);
    if (kept.length > 0) {
      return kept;
    }

    const message = `the last copy of ${quotePath(location, this.setting)} cannot go`;
    for (const copy of this.#familyOf(location)) {
      const [place] = this.#targetAround(copy) ? [] : this.#fleetingAround(copy);
      if (place) {
        const why = `${quotePath(copy, this.setting)} is in ${PLACE_NAMES[place.kind]}, and does not count`;
        throw new Refusal(`${message}: ${why}`, 'last_copy');
      }
    }

    throw new Refusal(message, 'last_copy');
  }

  #stays(copy: string): boolean {
    return (
      !this.#touched.has(copy) &&
      this.#targetAround(copy) === undefined &&
      this.#fleetingAround(copy).length === 0
    );
  }

  #targetAround(location: string): string | undefined {
    return upwardsFrom(location).find((folder) => this.#targets.has(folder));
  }

  /** `location` and all its copies. What is in a folder has a copy in each copy of that folder. */
  #familyOf(location: string): readonly string[] {
    const known = this.#families.get(location);
    if (known) {
      return known;
    }

    const members = new Set([location]);
    const followed = new Map<CopySet, Set<string>>();
    for (const member of members) {
      for (const folder of upwardsFrom(member)) {
        const rest = member.slice(folder.length);
        const sets = this.#sets.get(folder)?.filter((set) => !followed.get(set)?.has(rest));
        for (const set of sets ?? []) {
          followed.set(set, (followed.get(set) ?? new Set<string>()).add(rest));
          set.forEach((copy) => members.add(copy + rest));
        }
      }
    }

    const family = [...members];
    for (const member of family) {
      this.#families.set(member, family);
    }

    return family;
  }
}
