/** The views, in the order of the overview. */
import { ageView } from './age.js';
import { dirView } from './dir.js';
import { duplicatesView } from './duplicates.js';
import { extView } from './ext.js';
import { fileView } from './file.js';
import { languageView } from './language.js';
import { ownerView } from './owner.js';
import { reclaimableView } from './reclaimable.js';
import type { View } from './view.js';

export const VIEWS: readonly View[] = [
  extView,
  languageView,
  dirView,
  fileView,
  ageView,
  duplicatesView,
  ownerView,
  reclaimableView,
];

export function viewNamed(name: string | undefined): View | undefined {
  return VIEWS.find((view) => view.name === name);
}
