import { UsageError } from '../errors.js';
import { shellWord } from '../text/shell.js';

interface Advice {
  /** The date or age that was asked for. */
  readonly when?: string;
  /** What there is to compare with, if the folder has a past that is only too short. */
  readonly instead?: string | undefined;
}

/** Says how to have a past to compare with next time, and what can be had without one. */
export function nothingToCompare(message: string, folder: string, advice: Advice = {}): UsageError {
  const path = shellWord(folder);
  const { when = '30d', instead = `start a history with "stocktake scan ${path} --save"` } = advice;
  return new UsageError(message, {
    code: 'no_history',
    hint: `${instead}; for now, "stocktake report ${path} --modified-after ${shellWord(when)}" shows what was written lately`,
  });
}
