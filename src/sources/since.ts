/** `--since`: finds the source that stands for a folder as it was. */
import { firstParents, shallowError, shortId } from '../git/commits.js';
import { isInRepository } from '../git/repository.js';
import type { Context } from '../sdk/context.js';
import { formatTime } from '../text/dates.js';
import { quote } from '../text/escape.js';
import { nothingToCompare } from './nothing-to-compare.js';
import { Past } from './past.js';
import type { SourceRef } from './source-ref.js';
import type { When } from './when.js';

function lastSaved(past: Past): SourceRef {
  const { folder, saved } = past;
  const newest = saved.at(-1);
  if (newest) {
    return past.savedRef(newest);
  }

  const message = `no snapshot of ${quote(folder)} has been saved`;
  const git = isInRepository(folder) ? '; --since HEAD would compare with git' : '';
  throw nothingToCompare(message + git, folder);
}

async function atTime(past: Past, { time, text }: When & { kind: 'time' }): Promise<SourceRef> {
  const { folder, saved } = past;
  const newest = saved.findLast((one) => one.time <= time);
  if (newest) {
    return past.savedRef(newest);
  }

  const line = await past.line();
  const commits = line && (await firstParents(line.repository, line.head, (c) => c.time <= time));
  const commit = commits?.at(-1);
  if (commit && commit.time <= time) {
    return past.revisionRef(commit);
  }

  const then = formatTime(time);
  if (commit && line?.repository.shallowCommits().has(commit.id)) {
    throw shallowError(line.repository, `the commits up to ${then}`);
  }

  const [oldest] = saved;
  const lacks = `${quote(folder)} has no saved snapshot and no git commit from ${then} or before`;
  const nearest = oldest
    ? `the oldest snapshot is of ${formatTime(oldest.time)}: try --since last`
    : commit &&
      `the first commit is of ${formatTime(commit.time)}: try --since ${shortId(commit.id)}`;
  throw nothingToCompare(lacks, folder, { when: text, instead: nearest });
}

export async function refsSince(
  when: When,
  refs: readonly SourceRef[],
  context: Context,
): Promise<SourceRef[]> {
  const older: SourceRef[] = [];
  for (const ref of refs) {
    const past = new Past(ref, context);
    if (when.kind === 'last') {
      older.push(lastSaved(past));
    } else if (when.kind === 'time') {
      older.push(await atTime(past, when));
    } else {
      await past.requireRevision(when);
      older.push(await past.revisionRef(when.revision));
    }
  }

  return older;
}
