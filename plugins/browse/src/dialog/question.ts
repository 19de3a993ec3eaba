/** A plan, as the question that the user answers. */
import { counted, formatCount, formatSize } from 'stocktake/sdk';
import type { Page } from '../draw/pages.js';
import type { Model } from '../model.js';
import type { Plan, Target } from '../removal/plan.js';
import { roomOf } from '../removal/survey.js';

function describeCopies({ survey, spares, isLastCopy }: Target, model: Model): string | undefined {
  const [first] = spares;
  if (!first) {
    return isLastCopy ? 'no lasting copy stays' : undefined;
  }
  if (first.location === survey.location) {
    return `${model.pathAt(first.kept[0] ?? '')} stays`;
  }
  return `holds ${counted(spares.length, 'duplicate')}, of which a copy stays`;
}

function describeLinks({ links }: Target, model: Model): string | undefined {
  const [first, ...others] = links;
  if (first === undefined) {
    return undefined;
  }

  const more = others.length > 0 ? ` and ${formatCount(others.length)} more` : '';
  return `breaks the symbolic link ${model.pathAt(first)}${more}`;
}

function describeTarget(target: Target, model: Model): string {
  const { survey, isBusy } = target;
  const { tree } = model;
  const path = model.pathAt(survey.location);
  const isFolder = survey.top.children !== undefined;
  const hidden = survey.items - tree.items.get(tree.find(path) ?? 0);
  const facts = [
    formatSize(survey.bytes),
    isFolder && counted(survey.items, 'item'),
    model.isFiltered &&
      hidden > 0 &&
      `${formatCount(hidden)} of them not listed, because of a filter`,
    describeCopies(target, model),
    describeLinks(target, model),
    isBusy && 'still being written to',
  ];
  return `${path}${isFolder ? '/' : ''}  (${facts.filter(Boolean).join(', ')})`;
}

/** `isRepeat` if it is asked a second time, because something has changed. */
export function questionOf({ targets, isForGood }: Plan, isRepeat: boolean, model: Model): Page {
  const { freed, kept } = roomOf(targets.map(({ survey }) => survey));
  const items = counted(targets.length, 'item');
  const question = isForGood ? `Remove ${items} for good?` : `Move ${items} to the trash?`;

  const footer = [
    isForGood
      ? `This frees ${formatSize(freed)} on disk, and cannot be undone.`
      : `The trash frees no space until it is emptied; then ${formatSize(freed)} on disk.`,
  ];
  if (kept > 0) {
    footer.push(`Other hard links keep ${formatSize(kept)}.`);
  }
  if (model.isFiltered && targets.some(({ spares }) => spares.length > 0)) {
    footer.push('A symbolic link that a filter hides may point here.');
  }
  return {
    title: isRepeat ? `It has changed. ${question}` : question,
    lines: targets.map((target) => describeTarget(target, model)),
    footer,
    isWarning: true,
  };
}
