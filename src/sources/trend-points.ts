/** Chooses the points of a folder's trend: saved snapshots, or else commits. */
import {
  commitsBetween,
  firstParents,
  resolveCommit,
  shallowError,
  type Commit,
} from '../git/commits.js';
import { UNSHALLOW_HINT } from '../git/repository.js';
import type { Saved } from './history/store.js';
import { spread } from '../report/trend/spread.js';
import type { Context } from '../sdk/context.js';
import { isInventory } from '../snapshot/source.js';
import { formatTime } from '../text/dates.js';
import { quote } from '../text/escape.js';
import { counted, formatCount } from '../text/quantities.js';
import { shellWord } from '../text/shell.js';
import { nothingToCompare } from './nothing-to-compare.js';
import { Past, type Line } from './past.js';
import type { SourceRef } from './source-ref.js';
import { openLater } from './stored.js';
import type { When } from './when.js';

export interface PointsRequest {
  readonly since: When | undefined;
  readonly points: number;
  readonly needsLines: boolean;
}

export interface Points {
  /** The oldest first. */
  readonly refs: readonly SourceRef[];
  /** What they are: `30 of 412 commits`. */
  readonly description: string;
  readonly notes: readonly string[];
}

function described(chosen: number, all: number, noun: string): string {
  return (chosen < all ? `${formatCount(chosen)} of ` : '') + counted(all, noun);
}

async function withLines(saved: readonly Saved[], context: Context): Promise<Saved[]> {
  const found: Saved[] = [];
  for (const one of saved) {
    const source = await openLater(one.path, context);
    if (isInventory(source) && source.holds.lines) {
      found.push(one);
    }
  }

  return found;
}

/** The newest first. A revision that was merged in, and so is no first parent, is still the start. */
async function commitsSince(
  { repository, head }: Line,
  since: When | undefined,
): Promise<Commit[]> {
  if (since?.kind === 'revision') {
    const start = await resolveCommit(repository, since.revision);
    const later = await commitsBetween(repository, start, head, ['--first-parent']);
    const line = await firstParents(repository, head, ({ id }) => !later.has(id));
    return [...line.filter(({ id }) => later.has(id)), start];
  }

  const time = since?.kind === 'time' ? since.time : -Infinity;
  return firstParents(repository, head, (commit) => commit.time <= time);
}

async function commitPoints(past: Past, line: Line, request: PointsRequest): Promise<Points> {
  const { since, points } = request;
  const commits = (await commitsSince(line, since)).reverse();
  const shallow = line.repository.shallowCommits();
  const [first = line.head, ...others] = commits;
  const isCut = shallow.has(first.id);
  if (isCut && since?.kind === 'time' && first.time > since.time) {
    throw shallowError(line.repository, `the commits up to ${formatTime(since.time)}`);
  }
  if ((isCut && others.length === 0) || others.some(({ id }) => shallow.has(id))) {
    throw shallowError(line.repository, 'the earlier commits that a trend needs');
  }

  const chosen = spread(commits, points);
  return {
    refs: await Promise.all(chosen.map((commit) => past.revisionRef(commit))),
    description: described(chosen.length, commits.length, 'commit'),
    notes: isCut && !since ? [`this clone is shallow; for earlier commits, ${UNSHALLOW_HINT}`] : [],
  };
}

/** Undefined if git tracks nothing in the folder, or has only one commit to show. */
async function gitPoints(past: Past, request: PointsRequest): Promise<Points | undefined> {
  const line = await past.line();
  const tree =
    line && (await line.repository.sizes.one(`${line.head.id}:${line.repository.prefix}`));
  const commits = line && tree ? await commitPoints(past, line, request) : undefined;
  return commits && commits.refs.length > 1 ? commits : undefined;
}

interface SavedPoints {
  /** Undefined if there are fewer than two. */
  readonly points: Points | undefined;
  /** The first is as old as was asked for. */
  readonly reachesBack: boolean;
}

async function savedPoints(
  past: Past,
  request: PointsRequest,
  context: Context,
): Promise<SavedPoints> {
  const { since, needsLines } = request;
  if (since?.kind === 'revision') {
    return { points: undefined, reachesBack: false };
  }

  const usable = needsLines ? await withLines(past.saved, context) : past.saved;
  const from = since?.kind === 'time' ? since.time : Infinity;
  const start = since ? usable.findLastIndex(({ time }) => time <= from) : 0;
  const saved = usable.slice(Math.max(0, start));
  if (saved.length < 2) {
    return { points: undefined, reachesBack: false };
  }

  const chosen = spread(saved, request.points);
  const lacking = past.saved.length - usable.length;
  const points = {
    refs: chosen.map((one) => past.savedRef(one)),
    description: described(chosen.length, saved.length, 'saved snapshot'),
    notes: lacking > 0 ? [`${counted(lacking, 'snapshot')} without line counts left out`] : [],
  };
  return { points, reachesBack: start >= 0 };
}

export async function pointsOf(
  ref: SourceRef,
  request: PointsRequest,
  context: Context,
): Promise<Points> {
  const { since, needsLines } = request;
  const past = new Past(ref, context);
  const { folder } = past;
  if (since?.kind === 'revision') {
    await past.requireRevision(since);
  }

  // As for a comparison, git is asked only where the saved snapshots do not reach back far enough.
  const saved = await savedPoints(past, request, context);
  const asksGit = !saved.reachesBack && since?.kind !== 'last';
  const points = (asksGit ? await gitPoints(past, request) : undefined) ?? saved.points;
  if (points) {
    return points;
  }

  const needs = `two saved snapshots${needsLines ? ' with line counts' : ''} or two commits`;
  const save = `stocktake scan ${shellWord(folder)} --save${needsLines ? ' --lines' : ''}`;
  throw nothingToCompare(
    `a trend needs ${needs}, and ${quote(folder)} has too few${since ? ` since ${quote(since.text)}` : ''}`,
    folder,
    { instead: `add one now and then with "${save}"` },
  );
}
