/** Shows help: through a plugin's renderer if one takes it on, or else in oclif's stock form. */
import type { HelpPage } from '../sdk/hooks.js';
import { childrenOf } from './parser/route.js';
import type { Session } from './runtime/session.js';
import type { Display } from '../text/display.js';

/** A plugin that was installed to draw help goes before the shipped one. */
export async function drawPage(
  session: Session,
  page: HelpPage,
  display: Display,
): Promise<string | undefined> {
  const drawn = await session.hooks.call('stocktake:help', {
    page,
    display,
    theme: session.config.theme ?? {},
  });
  return drawn.findLast(({ result }) => result !== undefined)?.result;
}

function snakeCased(value: unknown): unknown {
  if (Array.isArray(value)) {
    return value.map(snakeCased);
  }
  if (typeof value !== 'object' || value === null) {
    return value;
  }

  const rename = (key: string): string =>
    key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [rename(key), snakeCased(inner)]),
  );
}

export async function showHelp(session: Session, id: string, nested = false): Promise<void> {
  const { registry, terminal } = session;
  const { info } = await registry.load(id);
  const visible = registry.outlines().filter(({ hidden }) => !hidden);
  const below = visible.filter(
    (other) => `${other.id} `.startsWith(id && `${id} `) && other.id !== id,
  );
  // The flags that stand for a command of their own are listed once, on the first page.
  const flags = info.flags.filter(
    ({ hidden, global, runs }) => !hidden && !(id && global && runs && runs !== '--help'),
  );
  const page: HelpPage = {
    kind: 'help',
    command: { ...info, flags, args: info.args.filter(({ hidden }) => !hidden) },
    children: nested ? below : childrenOf(id, visible),
  };
  if (terminal.json) {
    terminal.printJson(snakeCased({ ...page.command, commands: page.children }));
    return;
  }

  const { display } = terminal;
  const text =
    (await drawPage(session, page, display)) ??
    (await (
      await import('./stock-help.js')
    ).stockHelp(session.config, page, display, terminal.verbosity === 0));
  await terminal.write(`${text}\n`);
}
