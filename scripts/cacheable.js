// Makes a chunk fit to run from V8's cached code: see src/host/cached-require.ts.
import { dirname, join, relative } from 'node:path';
import { parseAst } from 'rolldown/parseAst';
import { ROOT } from './project.js';

/** Where each `import()` starts. */
function importStarts(node) {
  const inner = Object.values(node ?? {}).flatMap((value) =>
    typeof value === 'object' ? importStarts(value) : [],
  );
  return node?.type === 'ImportExpression' ? [node.start, ...inner] : inner;
}

/** Cached code has no `import()` of its own, so it borrows that of a file which Node.js loads. */
export function cacheable() {
  return {
    name: 'cacheable',
    renderChunk(code, { fileName }, { dir }) {
      if (!code.includes('import(')) return null;
      const start = relative(dirname(join(dir, fileName)), join(ROOT, 'dist', 'start.cjs'));
      const call = `require("./${start.replaceAll('\\', '/')}").importModule`;
      let edited = code;
      for (const at of importStarts(parseAst(code)).sort((a, b) => b - a))
        edited = edited.slice(0, at) + call + edited.slice(at + 'import'.length);
      // No line has moved, so the source map still holds.
      return { code: edited, map: null };
    },
  };
}
