/** One frame: the tabs, the heading, the list or a page, the status line and the keys. */
import { counted, formatSize, pad, printable, shorten, widthOf, type Display } from 'stocktake/sdk';
import type { Browser } from '../browser.js';
import { CONFIRMATION } from '../dialog/removal-dialog.js';
import type { Size } from '../screen/screen.js';
import { VIEWS, type ViewName } from '../views.js';
import { drawList } from './list.js';
import type { Page } from './pages.js';
import { wrapped } from './text.js';

const TITLES: Readonly<Record<ViewName, string>> = {
  folders: 'Folders',
  files: 'Largest files',
  growth: 'Growth',
  duplicates: 'Duplicates',
  reclaimable: 'Reclaimable',
};
const WHEN_EMPTY: Readonly<Record<ViewName, string>> = {
  folders: 'This folder is empty.',
  files: 'There are no files.',
  growth: 'Nothing changed.',
  duplicates: 'No duplicates were found that could go.',
  reclaimable: 'Nothing here is known to be reclaimable.',
};
/** The most needed first, as the last are dropped from a narrow screen. */
const KEYS = [
  '? help',
  'q quit',
  'Tab view',
  'd trash',
  'Space mark',
  '/ search',
  'D delete',
  'i details',
  'r rescan',
  's n C M sort',
  'a on disk',
];
const REMOVING_KEY = /^(d|D|Space) /;

function drawKeys(keys: readonly string[], { style }: Display, width: number): string {
  let used = -2;
  return keys
    .filter((key) => (used += key.length + 2) <= width)
    .map((key) =>
      key.replace(
        /^(.*?) (on disk|\S+)$/,
        (_, name: string, does: string) => `${style.bold(name)} ${style.dim(does)}`,
      ),
    )
    .join('  ');
}

function drawTabs({ views, model, site }: Browser, { style }: Display, width: number): string {
  const access = site.readOnly === undefined ? '' : 'read-only';
  const state = model.isScanning ? 'scanning' : access;
  const tabOf = (name: ViewName): string => {
    if (name !== views.name) {
      return style.dim(` ${TITLES[name]} `);
    }
    return style.level > 0 ? style.cyan.inverse.bold(` ${TITLES[name]} `) : `[${TITLES[name]}]`;
  };

  const all = VIEWS.map(tabOf).join('');
  const place = ` ${String(VIEWS.indexOf(views.name) + 1)}/${String(VIEWS.length)}`;
  const tabs = widthOf(all) + 10 <= width ? all : tabOf(views.name) + style.dim(place);
  return pad(tabs, width - state.length) + style.yellow(state);
}

function drawHeading(
  { views, model }: Browser,
  { style, unicode }: Display,
  width: number,
): string {
  const { title, folder = title } = model.source;
  const inside = views.name === 'folders' ? views.folder : '';
  const place = printable(inside ? `${folder.replace(/\/$/, '')}/${inside}` : folder);
  const summary = shorten(
    views.rows.summary,
    Math.max(1, width - Math.min(widthOf(place), 12) - 2),
    unicode,
  );
  return `${style.bold(shorten(place, Math.max(1, width - widthOf(summary) - 2), unicode))}  ${summary}`;
}

function statusOf(browser: Browser): string {
  const { views, model, marks, removal, isSearching } = browser;
  const { query, sort, isReversed, isOnDisk } = views.listing;
  if (removal.stage) {
    return removal.stage.name === 'checking' ? 'Checking... Esc stops' : 'Removing... Esc stops';
  }
  if (isSearching) {
    return `/${query}_`;
  }

  const { loading } = views;
  const unreadable = [...model.tree.problems.values()].filter((one) =>
    one.startsWith('unreadable'),
  ).length;
  const facts = [
    marks.all.length > 0 &&
      `${String(marks.all.length)} marked (${formatSize(marks.bytes(isOnDisk))})`,
    query && `search: ${query}`,
    (sort !== 'size' || isReversed) && `by ${sort}${isReversed ? ', reversed' : ''}`,
    unreadable > 0 && `${counted(unreadable, 'entry', 'entries')} could not be read`,
    ...(loading?.state === 'ready' ? loading.report.notes : model.notes),
  ];
  return [...new Set(facts)].filter(Boolean).join('; ');
}

function noticeOf({ views, model }: Browser): string {
  const { loading, name, listing } = views;
  if (loading?.state === 'failed') {
    return loading.message;
  }
  if (loading?.state === 'loading') {
    return `Working... ${typeof loading.detail === 'string' ? loading.detail : loading.detail()}`;
  }
  if (listing.query) {
    return 'Nothing matches.';
  }

  const problem = model.tree.problems.get(model.tree.find(views.folder) ?? -1);
  if (name === 'folders' && problem) {
    return `Not listed: ${problem}.`;
  }
  return model.isScanning ? '' : WHEN_EMPTY[name];
}

function drawPage(
  page: Page,
  prompt: string,
  browser: Browser,
  display: Display,
  { width, height }: Size,
): string[] {
  const { style, unicode } = display;
  const title = wrapped(page.title, width).map((line) =>
    (page.isWarning ? style.yellow : style).bold(line),
  );
  const footer = page.footer?.flatMap((line) => wrapped(line, width)) ?? [];
  const lines = page.lines.flatMap((line) => wrapped(line, width - 2)).map((line) => `  ${line}`);
  const gap = height > 12 ? [''] : [];
  const space = height - title.length - footer.length - 2 * gap.length - 1;
  const room = Math.max(1, lines.length > space ? space - 1 : space);
  browser.pageLength = room;
  const first = (browser.scroll = Math.max(0, Math.min(browser.scroll, lines.length - room)));
  const range = `lines ${String(first + 1)}-${String(first + room)} of ${String(lines.length)}; ${unicode ? '↑ ↓' : 'arrows'} scroll`;
  const more = lines.length > room ? [style.yellow(range)] : [];
  return [
    ...title,
    ...gap,
    ...lines.slice(first, first + room),
    ...more,
    ...gap,
    ...footer,
    prompt,
  ];
}

function linesOf(browser: Browser, display: Display, size: Size): string[] {
  const { style, unicode } = display;
  const { width, height } = size;
  const { stage } = browser.removal;
  if (stage?.name === 'asking') {
    const prompt = stage.plan.isForGood
      ? `Type ${style.bold(CONFIRMATION)} and Enter, or Esc: ${printable(stage.typed)}_`
      : drawKeys(['y yes', 'n no'], display, width);
    return drawPage(stage.question, prompt, browser, display, size);
  }
  if (browser.page) {
    return drawPage(browser.page, style.dim('Any other key goes back.'), browser, display, size);
  }

  const status =
    browser.message && !stage
      ? wrapped(browser.message, width)
          .slice(0, 3)
          .map((line) => style.yellow(line))
      : [shorten(printable(statusOf(browser)), width, unicode)];
  const room = Math.max(2, height - 3 - status.length);
  const body =
    browser.views.rows.length > 0
      ? drawList(browser, display, width, room)
      : ['', ...wrapped(noticeOf(browser), width - 2).map((line) => `  ${line}`)];
  const keys = KEYS.filter((key) => browser.site.readOnly === undefined || !REMOVING_KEY.test(key));
  return [
    drawTabs(browser, display, width),
    drawHeading(browser, display, width),
    ...Array.from({ length: room }, (_, at) => body[at] ?? ''),
    ...status,
    drawKeys(keys, display, width),
  ];
}

/** Exactly one line for each row of the screen. */
export function drawFrame(browser: Browser, display: Display, size: Size): string[] {
  const lines = linesOf(browser, display, { ...size, width: Math.max(size.width, 20) });
  return Array.from({ length: size.height }, (_, at) => lines[at] ?? '');
}
