/** What each plugin adds, for people and for scripts. */
import type { Context, Host, PluginInfo } from '../../../sdk/context.js';
import { printable } from '../../../text/escape.js';
import { flow, pad, widthOf } from '../../../text/width.js';

const HOOK_WORDS: Readonly<Record<string, string>> = {
  'stocktake:help': 'help renderer',
  'stocktake:flags': 'global flags',
  'stocktake:defaults': 'flag defaults',
  'stocktake:schemas': 'schemas',
};
const STATE_COLORS = {
  enabled: 'green',
  disabled: 'dim',
  replaced: 'dim',
  incompatible: 'red',
  failed: 'red',
} as const;

interface Listed extends PluginInfo {
  readonly formats?: readonly string[];
  readonly rules?: readonly string[];
  readonly sources?: readonly string[];
}

/** A plugin under `--json`. What it adds through hooks is known only where it has been loaded. */
export type PluginJson = Omit<Listed, 'alias' | 'reason'> & {
  /** The name in its package.json. `name` is what the user calls it. */
  readonly package: string;
  readonly reason: string | null;
};

export type PluginList = { readonly plugins: readonly PluginJson[] };

export function pluginJson({
  alias,
  name,
  version,
  origin,
  state,
  reason,
  root,
  commands,
  formats,
  rules,
  sources,
  hooks,
}: Listed): PluginJson {
  return {
    name: alias,
    package: name,
    version,
    origin,
    state,
    reason: reason ?? null,
    root,
    commands,
    formats,
    rules,
    sources,
    hooks,
  };
}

function additionsOf(plugin: Listed): string[] {
  const { commands, formats = [], rules = [], sources = [], hooks, reason } = plugin;
  const topLevel = [...new Set(commands.map((id) => id.split(' ')[0] ?? id))];
  const phrases = [
    ...topLevel.map((name) => `command ${name}`),
    ...formats.map((name) => `format ${name}`),
    ...rules.map((id) => `rule ${id}`),
    ...sources.map((prefix) => `source ${prefix}`),
    ...hooks.flatMap(
      (hook) => HOOK_WORDS[hook] ?? (hook.startsWith('stocktake:') ? [] : `${hook} hook`),
    ),
  ];
  return [
    ...phrases.map((phrase, index) => (index < phrases.length - 1 ? `${phrase},` : phrase)),
    ...(reason ? `(${reason})`.split(' ') : []),
  ].map(printable);
}

export async function withAdditions(
  plugin: PluginInfo,
  host: Host,
): Promise<PluginInfo & Record<'formats' | 'rules' | 'sources', string[]>> {
  const formats = (await host.formats(plugin.name)).map(({ name }) => name);
  const rules = (await host.rules(plugin.name)).map(({ id }) => id);
  const sources = (await host.sources(plugin.name)).map(({ prefix }) => prefix);
  return { ...plugin, formats, rules, sources };
}

export async function listPlugins({ host, terminal }: Context): Promise<PluginList> {
  const plugins: Listed[] = [];
  for (const plugin of host.plugins) {
    plugins.push(await withAdditions(plugin, host));
  }

  const { style, width, clips } = terminal.display;
  const rows = plugins.map(({ alias, version, origin, state }) => [
    printable(alias),
    printable(version),
    style.dim(origin),
    style[STATE_COLORS[state]](state),
  ]);
  const headers = [
    style.bold('Plugin'),
    ...['version', 'origin', 'state'].map((header) => style.dim(header)),
  ];
  const widths = headers.map((header, index) =>
    Math.max(widthOf(header), ...rows.map((row) => widthOf(row[index] ?? ''))),
  );
  const line = (cells: readonly string[]): string =>
    cells.map((cell, index) => `${pad(cell, widths[index] ?? 0)}  `).join('');
  const used = widthOf(line(headers));
  // What a plugin adds is wrapped beside it, or below it where there is no room, and never cut.
  const isBeside = !clips || width - used >= 20;
  const indent = ' '.repeat(isBeside ? used : 2);
  if (isBeside) {
    terminal.print(line(headers) + style.dim('adds'));
  }

  for (const [index, plugin] of plugins.entries()) {
    const cells = rows[index] ?? [];
    const adds = flow(additionsOf(plugin), ' ', clips ? width - indent.length : Infinity);
    const lead = isBeside
      ? [line(cells) + (adds.shift() ?? '')]
      : flow(cells.filter(Boolean), ' ', width);
    for (const text of [...lead, ...adds.map((rest) => indent + rest)]) {
      terminal.print(text.trimEnd());
    }
  }

  return { plugins: plugins.map(pluginJson) };
}

/** Says what has just been installed, linked or updated. */
export function reportChanged(
  verb: string,
  plugins: readonly PluginInfo[],
  { terminal }: Context,
): PluginList {
  for (const { name, version, commands, reason, state } of plugins) {
    const adds =
      commands.length > 0 ? `, which adds ${commands.map((id) => `"${id}"`).join(', ')}` : '';
    terminal.status(state === 'enabled' ? 'success' : 'note', `${verb} ${name} ${version}${adds}`);
    if (reason !== undefined) {
      terminal.warn(`plugin ${name}: ${reason}`);
    }
  }

  return { plugins: plugins.map(pluginJson) };
}
