/** `browse` from end to end: open the source, take the screen, and say afterwards what was removed. */
import { isatty } from 'node:tty';
import { UsageError, openSource, printable, quote, type Context } from 'stocktake/sdk';
import { Browser } from './browser.js';
import { drawFrame } from './draw/frame.js';
import { Model } from './model.js';
import { Screen } from './screen/screen.js';

type BrowseFlags = Parameters<typeof openSource>[1] & { readonly 'read-only': boolean };

/** While the figures are changing. A key is answered at once. */
const FRAME_MILLISECONDS = 100;

function requireTerminal(takesStdin: boolean, { terminal, env }: Context): void {
  if (terminal.json) {
    throw new UsageError('browse has no JSON to print', { hint: 'use "stocktake report --json"' });
  }
  if (isatty(1) && env.TERM !== 'dumb' && (takesStdin || isatty(0))) {
    return;
  }
  throw new UsageError('browse needs a terminal', {
    code: 'not_interactive',
    hint: 'use "stocktake report" in a pipe or a script',
  });
}

function whyReadOnly(folder: string | undefined, flags: BrowseFlags): string | undefined {
  if (folder === undefined) {
    return 'only a folder on the disk can be changed';
  }
  if (flags['read-only']) {
    return 'read-only is set';
  }
  return flags['follow-links'] ? 'with --follow-links, a path may lead anywhere' : undefined;
}

export async function browse(name: string, flags: BrowseFlags, context: Context): Promise<void> {
  const { terminal, signal } = context;
  requireTerminal([name, ...flags.against].includes('-'), context);
  const source = await terminal.task('Reading', () => openSource(name, flags, context));
  const inventory = await source.entries();

  const releaseLogs = terminal.holdLogs();
  const screen = new Screen(signal);
  let timer: NodeJS.Timeout | undefined;
  const draw = (): void => {
    clearTimeout(timer);
    timer = undefined;
    screen.draw(drawFrame(browser, terminal.display, screen.size));
  };

  const drawSoon = (): void => void (timer ??= setTimeout(draw, FRAME_MILLISECONDS));
  const model = new Model(source, inventory, flags.lines, drawSoon);
  const browser = new Browser(model, {
    setting: { root: model.locationOf(''), folders: context.host.folders, env: context.env },
    readOnly: whyReadOnly(source.folder, flags),
    isOnDisk: flags['disk-usage'],
    signal,
    draw,
  });
  // The host waits only briefly after a signal, so this cannot be left until the work has stopped.
  const leave = (): void => {
    signal.removeEventListener('abort', leaveSoon);
    screen.close();
    releaseLogs();
    for (const line of browser.removal.log()) {
      terminal.print(printable(line));
    }

    const setAside = browser.findSetAside();
    if (setAside) {
      terminal.warn(
        `${setAside.title}: ${setAside.lines.map(quote).join(', ')}`,
        setAside.footer?.[0],
      );
    }
  };

  // A removal hears the same signal, and first puts back what it has set aside.
  const leaveSoon = (): void => {
    queueMicrotask(leave);
  };

  signal.addEventListener('abort', leaveSoon);
  try {
    screen.open((input) => {
      browser.take(input);
      draw();
    }, draw);
    draw();
    const scanned = model.start(flags.duplicates).then(() => {
      browser.showSetAside();
    });
    await Promise.race([browser.closed, scanned.then(() => browser.closed)]);
  } finally {
    model.stop();
    clearTimeout(timer);
    if (!signal.aborted) {
      leave();
    }
  }
}
