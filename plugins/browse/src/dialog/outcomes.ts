/** What became of a removal, in words. */
import { counted, formatSize } from 'stocktake/sdk';
import type { Page } from '../draw/pages.js';
import type { Model } from '../model.js';
import { ASIDE_MARK, findSetAside, isSetAside } from '../removal/aside.js';
import type { Target } from '../removal/plan.js';
import type { Outcome } from '../removal/remove.js';
import type { Refusal, RefusalCode, RemovalSetting } from '../removal/setting.js';

export const NOTHING_REMOVED = 'Nothing was removed.';

const NEXT_STEPS: Readonly<Record<RefusalCode, string>> = {
  last_copy: 'leave one unmarked, or unmark all with u and remove it in the Folders view',
  needed: 'to remove it all the same, unmark all with u and use the Folders view',
  not_a_copy: 'the duplicates will be looked for again',
  no_trash: 'D removes it for good',
};

export function describeRefusal({ message, code }: Refusal): string {
  return code === undefined ? message : `${message}; ${NEXT_STEPS[code]}`;
}

function nameOf({ survey }: Target): string {
  return survey.location + (survey.top.children ? '/' : '');
}

/** For a target of which a part may be gone. */
export function describeRemains(target: Target): string {
  return `${nameOf(target)} (it held ${formatSize(target.survey.bytes)})`;
}

/** A line for the log that is printed at the end. Undefined if nothing of it went. */
export function describeOutcome({
  target,
  state,
  trash = '',
  kept = [],
}: Outcome): string | undefined {
  const isSpare = target.spares[0]?.location === target.survey.location;
  const copy = isSpare ? `; ${kept.join()} stays` : '';
  const named = `${nameOf(target)} (${formatSize(target.survey.bytes)})${copy}`;
  return {
    trashed: `Moved to the trash in ${trash}: ${named}`,
    deleted: `Removed for good: ${named}`,
    damaged: `Removed in part, for good: ${describeRemains(target)}`,
    left: undefined,
  }[state];
}

export function summarize(outcomes: readonly Outcome[]): string {
  const gone = outcomes.filter(({ state }) => state === 'trashed' || state === 'deleted');
  if (gone.length === 0) {
    const isDamaged = outcomes.some(({ state }) => state === 'damaged');
    return isDamaged ? 'Not all could be removed.' : NOTHING_REMOVED;
  }

  const bytes = gone.reduce((sum, { target }) => sum + target.survey.bytes, 0);
  const what = `${counted(gone.length, 'item')} (${formatSize(bytes)})`;
  return gone[0]?.state === 'trashed'
    ? `Moved ${what} to the trash. That frees no space until you empty it.`
    : `Removed ${what} for good.`;
}

/** What a removal that was killed has left, in this tree or anywhere else. */
export function describeSetAside(model: Model, setting: RemovalSetting): Page | undefined {
  const inTree = model.locationsOf(model.tree.nameSearch(ASIDE_MARK));
  const locations = new Set([...findSetAside(setting), ...[...inTree].filter(isSetAside)]);
  if (locations.size === 0) {
    return undefined;
  }
  return {
    title: `A removal has not finished, and has left ${counted(locations.size, 'item')} set aside`,
    lines: [...locations],
    footer: [
      `Each may be an only copy, or a folder that is partly removed. To have it back, rename it without "${ASIDE_MARK}" and what follows.`,
    ],
    isWarning: true,
  };
}
