/** What a question is about. Once made, a plan never changes: a change on the disk makes a new one. */
import { quote } from 'stocktake/sdk';
import type { Model } from '../model.js';
import type { Group } from '../rows/report-rows.js';
import { isWithin, parentOf } from '../tree/paths.js';
import {
  Refusal,
  identityAt,
  reasonOf,
  requireAllowed,
  survey,
  type Bounds,
  type Survey,
} from './survey.js';

export interface Choice {
  readonly path: string;
  /** Of the file that was marked. */
  readonly identity?: string | undefined;
  /** Set if it was chosen as a duplicate. */
  readonly group?: Group | undefined;
}

export interface Target {
  readonly path: string;
  readonly survey: Survey;
  /** How many of its entries the filters keep off the screen. */
  readonly hidden: number;
  /** For a duplicate: the copies that stay, one of which must prove the same. */
  readonly copies: readonly string[] | undefined;
  /** It was being written to when last asked about, so further writes do not stop it. */
  readonly isBusy: boolean;
}

export interface Plan {
  readonly isForGood: boolean;
  readonly targets: readonly Target[];
  /** It is asked a second time, as something changed. */
  readonly isRepeat: boolean;
}

/** Puts the path in front of the reason. */
export async function about<T>(
  path: string,
  signal: AbortSignal,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Refusal) && !(error instanceof Error && 'code' in error)) throw error;
    const reason =
      error instanceof Refusal ? error.message : `cannot be read whole: ${reasonOf(error)}`;
    throw new Refusal(`${quote(path)} ${reason}`);
  }
}

export class Planner {
  /** Paths that have been reported as changed, with what was there then. A growing log is reported once. */
  readonly #reported = new Map<string, string | undefined>();

  constructor(
    private readonly model: Model,
    private readonly bounds: Bounds,
  ) {}

  /** `guarded` holds the groups of duplicates of which a copy must stay. Throws a `Refusal`. */
  async plan(
    choices: readonly Choice[],
    guarded: readonly Group[],
    isForGood: boolean,
    signal: AbortSignal,
  ): Promise<Plan> {
    const { model } = this;
    const chosen = new Set(choices.map(({ path }) => path));
    const isTaken = (path: string): boolean =>
      path !== '' && (chosen.has(path) || isTaken(parentOf(path)));
    const staying = ({ paths }: Group): string[] =>
      paths.filter(
        (path) =>
          !isTaken(path) &&
          model.tree.find(path) !== undefined &&
          !choices.some((one) => isWithin(one.path, path)),
      );
    for (const group of [...guarded, ...choices.flatMap((choice) => choice.group ?? [])]) {
      const taken = group.paths.find(
        (path) => isTaken(path) && model.tree.find(path) !== undefined,
      );
      if (taken !== undefined && staying(group).length === 0)
        throw new Refusal(`the last copy of ${quote(taken)} cannot go; leave one unmarked`);
    }
    const outermost = choices.filter(({ path }) => !isTaken(parentOf(path)));
    await this.#requireAsShown(outermost, signal);

    const targets: Target[] = [];
    for (const { path, group } of outermost) {
      const seen = await about(path, signal, () =>
        survey(model.locationOf(path), this.bounds, signal),
      );
      const hidden = seen.items - model.tree.items.get(model.tree.find(path) ?? 0);
      targets.push({ path, survey: seen, hidden, copies: group && staying(group), isBusy: false });
    }
    return { isForGood, targets, isRepeat: false };
  }

  /** The target as it is now, if that differs from what was asked about. Throws if it is another file. */
  async changed(target: Target, signal: AbortSignal): Promise<Target | undefined> {
    const { survey: asked, isBusy, copies } = target;
    const now = await survey(asked.location, this.bounds, signal);
    if (now.top.identity !== asked.top.identity)
      throw new Refusal('has been replaced by another of that name');
    if (now.shape !== asked.shape) return { ...target, survey: now };
    if (now.writes === asked.writes || isBusy) return undefined;
    return { ...target, survey: now, isBusy: copies === undefined };
  }

  async #requireAsShown(choices: readonly Choice[], signal: AbortSignal): Promise<void> {
    const changed: string[] = [];
    for (const { path, identity } of choices) {
      const location = this.model.locationOf(path);
      const now = identityAt(location);
      await about(path, signal, () => {
        if (now !== undefined) requireAllowed(location, this.bounds);
      });
      const differs = await this.model.refresh(path);
      signal.throwIfAborted();
      const isKnown = now !== undefined && this.#reported.get(path) === now;
      const isListed = this.model.tree.find(path) !== undefined;
      if (!isListed || (identity ?? now) !== now || (differs && !isKnown)) changed.push(path);
      if (differs) this.#reported.set(path, now);
    }
    const [first, ...others] = changed;
    if (first === undefined) return;
    const subject = others.length > 0 ? `and ${String(others.length)} more have` : 'has';
    throw new Refusal(
      `${quote(first)} ${subject} changed since the scan; look at the list, which is now up to date, and try again`,
    );
  }
}
