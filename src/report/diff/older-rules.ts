/**
 * A snapshot that was taken under earlier counting rules holds what a scan now skips, and other line counts
 * for the same file. Before it is compared with a current one, it is brought into line with that.
 */
import { notEntered, observed, type Entry, type Inventory } from '../../snapshot/entry.js';
import type { Summary } from '../../snapshot/summary.js';

export function hasOlderRules(
  side: Pick<Inventory, 'origin'> | undefined,
  other: Pick<Inventory, 'origin'> | undefined,
): boolean {
  return !side?.origin.countingRules && Boolean(other?.origin.countingRules);
}

function isNewlyUncounted({ skipped, link }: Entry): boolean {
  return (
    skipped === 'virtual' || skipped === 'repeat' || (link?.repeat === true && link.names === 1)
  );
}

/** Takes the entries of the side with older rules, in order. */
export class Aligner {
  #skipped: string | undefined;

  /** `current` is the entry at the same path on the other side. Undefined if `entry` would be skipped today. */
  aligned(entry: Entry, current: Entry | undefined): Entry | undefined {
    if (this.#skipped !== undefined && entry.path.startsWith(this.#skipped)) {
      return undefined;
    }
    if (current?.type !== entry.type) {
      return entry;
    }
    if (isNewlyUncounted(current)) {
      if (entry.type !== 'dir') {
        return { ...entry, link: current.link };
      }

      this.#skipped = `${entry.path}/`;
      return notEntered(entry, { skipped: current.skipped });
    }
    if (!entry.lines || !current.lines) {
      return entry;
    }

    const { language, generated } = current.lines;
    const isSame = entry.size === current.size && entry.mtime === current.mtime;
    return { ...entry, lines: isSame ? current.lines : { ...entry.lines, language, generated } };
  }
}

type Summarize = (inventory: Inventory | undefined, isOlder: boolean) => Promise<Summary>;

/** Reads the side with current rules first, so that the other can be aligned with it. */
async function summarizeAligned(
  current: Inventory,
  other: Inventory,
  summarize: Summarize,
  isCurrentOlder: boolean,
): Promise<[Summary, Summary]> {
  const known = new Map<string, Entry>();
  const remembered = observed(current, (batch) => {
    for (const entry of batch) {
      if (isNewlyUncounted(entry) || entry.lines) {
        known.set(entry.path, entry);
      }
    }
  });
  const aligner = new Aligner();
  async function* entries(): Inventory['entries'] {
    for await (const batch of other.entries) {
      yield batch.flatMap((entry) => aligner.aligned(entry, known.get(entry.path)) ?? []);
    }
  }

  return [
    await summarize(remembered, isCurrentOlder),
    await summarize({ ...other, entries: entries() }, !isCurrentOlder),
  ];
}

/** A side that is only a summary has no inventory. */
export async function summarizeBothSides(
  before: Inventory | undefined,
  after: Inventory | undefined,
  summarize: Summarize,
): Promise<[was: Summary, is: Summary]> {
  if (before && after && hasOlderRules(after, before)) {
    return summarizeAligned(before, after, summarize, true);
  }
  if (before && after && hasOlderRules(before, after)) {
    const [is, was] = await summarizeAligned(after, before, summarize, false);
    return [was, is];
  }
  return [await summarize(before, true), await summarize(after, false)];
}
