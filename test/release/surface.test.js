// Programs rely on every line of surface.txt. To remove or change one is to break somebody.
// To add lines: npm test -- test/release/surface.test.js --update
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PACKAGE } from '../../scripts/project.js';
import { describeCommands } from '../../scripts/reference.js';
import { folder } from '../support/files.js';
import { ROOT, stocktake } from '../support/run.js';

async function commandLines() {
  return (await describeCommands()).flatMap(({ id, args, flags }) => [
    `command ${id}`.trim(),
    ...args.map(
      ({ name, multiple, required }) =>
        `command ${id} ${name.toUpperCase()}${multiple ? '...' : ''}${required ? ' required' : ''}`,
    ),
    ...flags
      .filter(({ global }) => global === (id === ''))
      .map(({ name, char, kind, multiple, choices }) =>
        [
          'command',
          id,
          `--${name}`,
          char && `-${char}`,
          kind,
          multiple && 'repeats',
          choices?.join('|'),
        ]
          .filter(Boolean)
          .join(' '),
      ),
  ]);
}

/** Each exported name, and each member that our own declarations give it. */
function exportLines() {
  const entries = Object.entries(PACKAGE.exports).filter(([, { types }]) => types);
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(ROOT, types)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  return entries.flatMap(([entry, { types }]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, types))))
      .map((exported) => {
        const symbol =
          exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
        const type =
          symbol.flags & ts.SymbolFlags.Type
            ? checker.getDeclaredTypeOfSymbol(symbol)
            : checker.getTypeOfSymbol(symbol);
        const isOurs = ({ declarations = [] }) =>
          declarations.some(
            (declaration) => !declaration.getSourceFile().fileName.includes('node_modules'),
          );
        const members = type
          .getProperties()
          .filter((member) => isOurs(member) && !member.name.startsWith('#'));
        return `export ${entry} ${exported.name} ${members
          .map(({ name }) => name)
          .sort()
          .join(' ')}`.trim();
      }),
  );
}

/** The keys of these are data, not names of ours. */
const MAPS = /\.(by_ext|bytes_by_ext|lines)$/;

function keysOf(value, path = '') {
  if (Array.isArray(value)) {
    return value.flatMap((item) => keysOf(item, `${path}[]`));
  }
  if (typeof value !== 'object' || value === null) {
    return [path];
  }
  return Object.entries(value).flatMap(([key, inner]) =>
    keysOf(inner, `${path}.${MAPS.test(path) ? '*' : key}`),
  );
}

function jsonLines() {
  const cwd = folder({
    'new/to/a.js': 'a',
    'new/b.js': 'a',
    'new/c.json': '{',
    'new/env/pyvenv.cfg': '',
    'old/from/a.js': 'a',
    'stocktake.config.toml': '[scan]\ntop = 9',
  });
  const lines = [
    ...[
      'scan new --lines --duplicates',
      'report new --against old',
      'report nowhere',
      'validate new nowhere',
      'plugins',
      'config show',
    ],
    ...['ext', 'language', 'dir', 'file', 'age', 'duplicates', 'reclaimable'].map(
      (view) => `report new --top 1 --by ${view}`,
    ),
  ];
  lines.push('scan old --save', 'history old', 'history prune old', 'report old --since last');
  lines.push('report old new --trend --lines --top 1');
  const home = folder();
  return lines.flatMap((line) =>
    [...new Set(keysOf(stocktake([...line.split(' '), '--json'], { cwd, home }).json))].map(
      (key) => `json ${line}: ${key}`,
    ),
  );
}

test('the public surface is as it was released', async () => {
  const lines = [...(await commandLines()), ...exportLines(), ...jsonLines()];
  await expect(`${lines.sort().join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});
