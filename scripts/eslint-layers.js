// An ESLint rule: a file imports only from its own layer, and from those that its layer is allowed.
// A layer is a folder below `root`. One may lie in another, and a file belongs to the innermost.
import { dirname, relative, resolve, sep } from 'node:path';

export const layers = {
  meta: { type: 'problem', schema: false },
  create(context) {
    const [{ root, mayImport, exempt = [] }] = context.options;
    const pathOf = (file) => relative(root, file).replaceAll(sep, '/');
    const innermostFirst = Object.keys(mayImport).sort((a, b) => b.length - a.length);
    const layerOf = (file) => innermostFirst.find((layer) => pathOf(file).startsWith(`${layer}/`));

    const own = layerOf(context.filename);
    if (own === undefined || exempt.includes(pathOf(context.filename))) {
      return {};
    }

    function check({ source }) {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) {
        return;
      }
      const other = layerOf(resolve(dirname(context.filename), source.value));
      if (other !== undefined && other !== own && !mayImport[own].includes(other)) {
        const message = `${own} may not import ${other}: see docs/architecture.md.`;
        context.report({ node: source, message });
      }
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
