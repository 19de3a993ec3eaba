import { foldersOf } from '../../src/files/folders.ts';
import { folder, put } from './files.js';

/**
 * Writes a plugin in plain JavaScript. `commands` maps paths to class bodies and `hooks` maps events
 * to functions, both as source text in which all of the SDK is in scope.
 */
export function plugin(name, { commands = {}, hooks = {}, manifest = {}, oclif = {} } = {}) {
  const imports =
    "import { Args, BadParameter, Command, Flags, StocktakeError, Topic, UsageError, defineRule, inventoryOf, markup, rowsOf } from 'stocktake/sdk';\n";
  const hookFile = (event) => `hooks/${event.replace(':', '-')}.js`;
  const classOf = (body) =>
    body.includes('export default')
      ? body
      : `export default class extends ${body.includes('setUp(') ? 'Topic' : 'Command'} { ${body} }`;
  return folder({
    'package.json': JSON.stringify({
      name,
      version: '1.0.0',
      type: 'module',
      peerDependencies: { stocktake: '*' },
      ...manifest,
      oclif: {
        commands: Object.keys(commands).length > 0 ? './commands' : undefined,
        hooks: Object.fromEntries(
          Object.keys(hooks).map((event) => [event, `./${hookFile(event)}`]),
        ),
        ...oclif,
      },
    }),
    ...Object.fromEntries(
      Object.entries(commands).map(([path, body]) => [
        `commands/${path}.js`,
        imports + classOf(body),
      ]),
    ),
    ...Object.fromEntries(
      Object.entries(hooks).map(([event, body]) => [
        hookFile(event),
        `${imports}export default ${body}`,
      ]),
    ),
  });
}

export const foldersIn = (home) => foldersOf({ HOME: home }, process.platform);

/** A home folder in which these plugins are linked, as `plugins link` would leave it. */
export function homeWith(plugins) {
  const home = folder();
  const records = Object.entries(plugins).map(([name, root]) => ({ name, root, type: 'link' }));
  put(foldersIn(home).data, {
    'package.json': JSON.stringify({ oclif: { schema: 1, plugins: records } }),
  });
  return home;
}
