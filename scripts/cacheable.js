// Splits the core chunk into a plain script, which V8 can cache, and a module that runs it. Every line
// of the script stays where it was, so the chunk's source map fits it.
import { hash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAst } from 'rolldown/parseAst';

/** Where each `import()` starts. */
function importStarts(node) {
  const inner = Object.values(node ?? {}).flatMap((value) =>
    typeof value === 'object' ? importStarts(value) : [],
  );
  return node?.type === 'ImportExpression' ? [node.start, ...inner] : inner;
}

export function makeCacheable(dist) {
  let code = readFileSync(join(dist, '_core.cjs'), 'utf8').replace(
    /^\/\/# sourceMappingURL=.*$/m,
    '',
  );
  // A script has no `import()` of its own, so it is handed the module's.
  for (const start of importStarts(parseAst(code)).sort((a, b) => b - a))
    code = `${code.slice(0, start)}__${code.slice(start)}`;

  // As ASCII, it is read without decoding and takes half the memory.
  const ascii = code.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const script = `module.exports = (function (module, exports, require, __filename, __dirname, __import) { ${ascii}
});
//# sourceMappingURL=core.cjs.map
`;
  writeFileSync(join(dist, 'core.cjs'), script);
  renameSync(join(dist, '_core.cjs.map'), join(dist, 'core.cjs.map'));
  writeFileSync(
    join(dist, '_core.cjs'),
    [
      'const { loadCore } = require("./start.cjs");',
      `const core = loadCore(require("node:path").join(__dirname, "core.cjs"), "${hash('sha256', script)}");`,
      'core(module, exports, require, __filename, __dirname, (id) => import(id));\n',
    ].join('\n'),
  );
}
