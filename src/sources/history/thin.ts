/** Which snapshots of a history can go. One goes only for the sake of others that were read to their end. */
import { isStocktakeError } from '../../errors.js';
import { retained, type Retention } from './retention.js';
import type { Saved } from './store.js';
import type { Context } from '../../sdk/context.js';
import { isInventory } from '../../snapshot/source.js';
import { openLater, openStored } from '../stored.js';

interface Fault {
  readonly reason: string;
  /** False if the file may be sound: it could not be read, or is of a newer format. */
  readonly isCertain: boolean;
}

interface Candidate extends Saved {
  /** Equal for equal filters. Undefined if the header could not be read. */
  readonly filters: string | undefined;
  /** What it has of lines, digests and so on. */
  readonly holds: readonly string[];
  /** Undefined until it has been read. */
  state: 'sound' | Fault | undefined;
}

export interface Thinning {
  /** The paths of the snapshots that can go. */
  readonly spare: ReadonlySet<string>;
  /** Why each snapshot that stays, although it cannot be used, is of no use. */
  readonly faults: readonly string[];
}

const DAMAGE_CODES = ['damaged_source', 'cut_off_source'];

function explainFailure(error: unknown, context: Context): Fault {
  context.signal.throwIfAborted();
  if (!isStocktakeError(error)) {
    throw error;
  }
  return { reason: error.message, isCertain: DAMAGE_CODES.includes(error.code) };
}

function notASnapshot({ path }: Saved): Fault {
  return { reason: `${path}: it is a summary, and not a snapshot`, isCertain: false };
}

async function readHeader(saved: Saved, context: Context): Promise<Candidate> {
  const unknown = { ...saved, filters: undefined, holds: [] };
  try {
    const source = await openLater(saved.path, context);
    if (!isInventory(source)) {
      return { ...unknown, state: notASnapshot(saved) };
    }

    const holds = Object.entries(source.holds).flatMap(([name, isHeld]) => (isHeld ? name : []));
    const filters = JSON.stringify(source.origin.filters ?? null);
    return { ...saved, filters, holds, state: undefined };
  } catch (error) {
    return { ...unknown, state: explainFailure(error, context) };
  }
}

async function readWhole(saved: Saved, context: Context): Promise<'sound' | Fault> {
  try {
    const source = await openStored(saved.path, context);
    if (!isInventory(source)) {
      return notASnapshot(saved);
    }

    const batches = source.entries[Symbol.asyncIterator]();
    while (!(await batches.next()).done) {
      context.signal.throwIfAborted();
    }

    return source.ending().truncated
      ? { reason: `${saved.path}: its scan was cut short by --max-files`, isCertain: true }
      : 'sound';
  } catch (error) {
    return explainFailure(error, context);
  }
}

async function checkIsSound(candidate: Candidate, context: Context): Promise<boolean> {
  candidate.state ??= await readWhole(candidate, context);
  return candidate.state === 'sound';
}

/** One of a part never takes the place of a whole one, nor one without lines that of one with them. */
function canReplace(one: Candidate, other: Candidate): boolean {
  const isAlike = other.filters === undefined || one.filters === other.filters;
  return isAlike && other.holds.every((name) => one.holds.includes(name));
}

/** Each kind of snapshot is thinned among those that can take its place. */
function chooseKept(usable: readonly Candidate[], retention: Retention): Set<Candidate> {
  const kinds = new Map(usable.map((one) => [JSON.stringify([one.filters, one.holds]), one]));
  return new Set(
    [...kinds.values()].flatMap((kind) => {
      const able = usable.filter((one) => canReplace(one, kind));
      return [...retained(able, retention)];
    }),
  );
}

/** Those that newer ones make needless. It chooses again whenever one of the newer proves faulty. */
async function findSuperseded(
  candidates: readonly Candidate[],
  retention: Retention,
  context: Context,
): Promise<Candidate[]> {
  const usable = candidates.filter(({ state }) => typeof state !== 'object');
  const kept = chooseKept(usable, retention);
  const superseded = usable.filter((one) => !kept.has(one));

  // No snapshot goes for the sake of an older one, so years of monthly ones need not be read.
  const since = superseded[0]?.time ?? Infinity;
  for (const one of kept) {
    if (one.time >= since && !(await checkIsSound(one, context))) {
      return findSuperseded(candidates, retention, context);
    }
  }

  return superseded;
}

async function hasStandIn(
  faulty: Candidate,
  staying: readonly Candidate[],
  context: Context,
): Promise<boolean> {
  const day = new Date(faulty.time).toDateString();
  for (const one of staying) {
    const isOfThatDay = new Date(one.time).toDateString() === day;
    if (isOfThatDay && canReplace(one, faulty) && (await checkIsSound(one, context))) {
      return true;
    }
  }

  return false;
}

/** `snapshots` has the oldest first. A damaged one goes only if a sound one of the same day stays. */
export async function planThinning(
  snapshots: readonly Saved[],
  retention: Retention,
  context: Context,
): Promise<Thinning> {
  const candidates: Candidate[] = [];
  for (const saved of snapshots) {
    candidates.push(await readHeader(saved, context));
  }

  const superseded = await findSuperseded(candidates, retention, context);
  const spare = new Set(superseded.map(({ path }) => path));
  const staying = candidates.filter(({ path }) => !spare.has(path));

  const faults: string[] = [];
  for (const one of staying) {
    if (typeof one.state !== 'object') {
      continue;
    }
    if (one.state.isCertain && (await hasStandIn(one, staying, context))) {
      spare.add(one.path);
    } else {
      faults.push(one.state.reason);
    }
  }

  return { spare, faults };
}
