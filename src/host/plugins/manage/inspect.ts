/** One plugin in full. */
import { dependencyFolder, readPackageJson } from '../discover.js';
import type { Context, PluginInfo } from '../../../sdk/context.js';
import { printable } from '../../../text/escape.js';
import { withoutSecrets } from '../../../text/secrets.js';
import { flow, pad } from '../../../text/width.js';
import { pluginJson, withAdditions, type PluginJson } from './listing.js';

const LABEL_CELLS = 16;

interface Dependency {
  readonly name: string;
  readonly range: string;
  /** Null if it is not installed. */
  readonly version: string | null;
}

type InspectedPlugin = PluginJson & {
  readonly source: string | null;
  readonly dependencies: readonly Dependency[];
};

export type Inspection = { readonly plugins: readonly InspectedPlugin[] };

export function dependenciesOf(root: string): Dependency[] {
  return Object.entries(readPackageJson(root)?.dependencies ?? {}).map(([name, range]) => ({
    name,
    range,
    version: readPackageJson(dependencyFolder(name, root))?.version ?? null,
  }));
}

/** The tag or the URL that it was installed with. */
function sourceOf({ name, origin }: PluginInfo, { host }: Context): string | undefined {
  const records = origin === 'installed' ? readPackageJson(host.folders.data)?.oclif?.plugins : [];
  const record = records?.find((one) => typeof one === 'object' && one.name === name);
  return typeof record === 'object'
    ? (record.url ?? `${name}@${record.tag ?? 'latest'}`)
    : undefined;
}

export async function inspectPlugins(
  plugins: readonly PluginInfo[],
  context: Context,
): Promise<Inspection> {
  const { terminal, host } = context;
  const { style, width, clips } = terminal.display;
  const inspected: InspectedPlugin[] = [];
  for (const plugin of plugins) {
    const listed = await withAdditions(plugin, host);
    const [dependencies, source] = [dependenciesOf(plugin.root), sourceOf(plugin, context)];
    const rows: Record<string, readonly (string | undefined)[]> = {
      package: [plugin.name],
      state: [plugin.state, plugin.reason],
      origin: [plugin.origin, source && `from ${withoutSecrets(source)}`],
      folder: [plugin.root],
      commands: plugin.commands,
      formats: listed.formats,
      rules: listed.rules,
      sources: listed.sources,
      hooks: plugin.hooks,
      dependencies: dependencies.map(({ name, version }) => `${name} ${version ?? '(missing)'}`),
    };
    terminal.print(
      `${inspected.length > 0 ? '\n' : ''}${style.bold(printable(plugin.alias))} ${printable(plugin.version)}`,
    );
    for (const [label, values] of Object.entries(rows)) {
      const items = values.filter((value) => value !== undefined).map(printable);
      for (const [index, line] of flow(
        items,
        ', ',
        clips ? width - LABEL_CELLS : Infinity,
      ).entries()) {
        terminal.print(style.dim(pad(index === 0 ? `  ${label}` : '', LABEL_CELLS)) + line);
      }
    }

    inspected.push({
      ...pluginJson(listed),
      source: source ? withoutSecrets(source) : null,
      dependencies,
    });
  }

  return { plugins: inspected };
}
