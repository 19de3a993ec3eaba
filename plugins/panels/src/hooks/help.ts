import type { Hook } from 'stocktake/sdk';
import { drawError, drawHelp } from '../page.js';
import { lookOf } from '../look.js';

const hook: Hook<'stocktake:help'> = ({ page, display, theme, env }) => {
  if (/^(0|false|no|off)$/i.test(env.STOCKTAKE_PANELS ?? '')) return undefined;
  const look = lookOf(display, theme);
  if (page.kind === 'help') return drawHelp(page, look);
  // In a log, an error is more use as one line that can be searched for.
  return display.clips ? drawError(page, look) : undefined;
};

export default hook;
