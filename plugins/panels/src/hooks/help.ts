import type { Hook } from 'stocktake/sdk';
import { drawError, drawHelp } from '../page.js';
import { themeOf } from '../theme.js';

const hook: Hook<'stocktake:help'> = ({ page, display, theme: oclifTheme, env, terminal }) => {
  if (/^(0|false|no|off)$/i.test(env.STOCKTAKE_PANELS ?? '')) {
    return undefined;
  }

  const theme = themeOf(display, oclifTheme);
  if (page.kind === 'help') {
    return drawHelp(page, theme, terminal.verbosity === 0);
  }
  // In a log, an error is more use as one line that can be searched for.
  return display.clips ? drawError(page, theme) : undefined;
};

export default hook;
