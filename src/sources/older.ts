/** The older side of a comparison: finds it, and says what it is. */
import { hostname } from 'node:os';
import type { Older } from '../report/build-report.js';
import type { ComparedWith } from '../report/diff/diff-report.js';
import type { Sources } from '../report/summary-of.js';
import type { Context } from '../sdk/context.js';
import type { Origin } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';
import { beside, resolveSources, type SourceRef } from './source-ref.js';
import type { When } from './when.js';

/** Empty if nothing is compared. */
export async function findOlderRefs(
  { against, since }: { readonly against: readonly string[]; readonly since: When | undefined },
  newer: readonly SourceRef[],
  context: Context,
): Promise<SourceRef[]> {
  if (since) {
    return (await import('./since.js')).refsSince(since, newer, context);
  }
  return beside(await resolveSources(against, context.host), newer);
}

function describe({ kind, path }: SourceRef, origin: Origin, whose: string): ComparedWith {
  const { label, commit, created = null, host = hostname() } = origin;
  const elsewhere = host === hostname() ? '' : `, which was taken on the host ${quote(host)}`;
  const phrase =
    kind === 'saved'
      ? `a saved snapshot${whose}${elsewhere}`
      : `${commit === undefined ? '' : 'the git revision '}${quote(label ?? path)}`;
  return { phrase, json: { source: path, time: created, ...(commit && { commit }) } };
}

export function describeOlder(refs: readonly SourceRef[], sources: Sources): Older {
  const comparedWith = refs.flatMap((ref) => {
    const [, source] = sources.find(([name]) => name === ref.name) ?? [];
    const isNamed = ref.kind === 'file' || ref.kind === 'folder';
    const whose = refs.length > 1 ? ` of ${quote(ref.name)}` : '';
    return source && !isNamed ? [describe(ref, source.origin, whose)] : [];
  });
  return { sources, comparedWith };
}
