// Splits the core chunk into a plain script, which V8 can cache, and a module that runs it. Every line
// of the script stays where it was, so the chunk's source map fits it.
import { hash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAst } from 'rolldown/parseAst';

function importsAndMetas(node, found = []) {
  if (node?.type === 'ImportExpression' || node?.type === 'MetaProperty') found.push(node);
  for (const inner of Object.values(node ?? {}))
    if (typeof inner === 'object') importsAndMetas(inner, found);
  return found;
}

export function makeCacheable(dist) {
  let code = readFileSync(join(dist, '_core.js'), 'utf8').replace(
    /^\/\/# sourceMappingURL=.*$/m,
    '',
  );
  const program = parseAst(code);
  const imports = program.body.filter(({ type }) => type === 'ImportDeclaration');
  const exports = program.body.filter(({ type }) => type === 'ExportNamedDeclaration');
  const importLines = imports.map(({ start, end }) => code.slice(start, end));
  const imported = imports.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name));
  const exported = exports.flatMap(({ specifiers }) =>
    specifiers.map(({ local, exported: { name } }) => [name, local.name]),
  );

  const edits = [
    ...[...imports, ...exports].map(({ start, end }) => ({
      start,
      end,
      text: code.slice(start, end).replace(/[^\n]/g, ''),
    })),
    ...importsAndMetas(program)
      .filter(({ start }) => code.startsWith('import', start))
      .map(({ type, start, end }) =>
        type === 'MetaProperty'
          ? { start, end, text: '__meta' }
          : { start, end: start, text: '__' },
      ),
  ];
  for (const { start, end, text } of edits.sort((a, b) => b.start - a.start))
    code = code.slice(0, start) + text + code.slice(end);

  // As ASCII, it is read without decoding and takes half the memory.
  const ascii = code.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const values = exported.map(([, local]) => local).join(', ');
  const parameters = ['__import', '__meta', ...imported].join(', ');
  const script = `module.exports = (function (${parameters}) { "use strict"; ${ascii}
return [${values}];
});
//# sourceMappingURL=core.cjs.map
`;
  writeFileSync(join(dist, 'core.cjs'), script);
  renameSync(join(dist, '_core.js.map'), join(dist, 'core.cjs.map'));
  writeFileSync(
    join(dist, '_core.js'),
    [
      ...importLines,
      'import { loadCore } from "./start.js";',
      `const core = loadCore(new URL("core.cjs", import.meta.url), "${hash('sha256', script)}");`,
      `const values = core(${['(id) => import(id)', 'import.meta', ...imported].join(', ')});`,
      `const [${exported.map((_, index) => `e${index}`).join(', ')}] = values;`,
      `export { ${exported.map(([name], index) => `e${index} as ${name}`).join(', ')} };\n`,
    ].join('\n'),
  );
}
