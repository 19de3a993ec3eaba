// An ESLint rule against import cycles. Unlike import/no-cycle, it counts imports of types too.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

/** The relative imports in a text, static and dynamic, each with the source file that it names. */
function importsIn(text, file) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')),
      offset: pos,
    }))
    .filter(({ target }) => existsSync(target));
}

function targetsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const targets = importsIn(readFileSync(file, 'utf8'), file).map(({ target }) => target);
    known.set(file, { mtimeMs, targets });
  }
  return known.get(file).targets;
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) {
      return files;
    }
    for (const next of targetsOf(file)) {
      if (!chains.has(next)) {
        chains.set(next, [...files, next]);
      }
    }
  }
  return undefined;
}

export const noCycle = {
  meta: { type: 'problem', schema: [], messages: { cycle: 'Import cycle: {{files}}.' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { target, offset } of importsIn(sourceCode.text, filename)) {
        const files = chain(target, filename);
        if (!files) {
          continue;
        }
        context.report({
          loc: sourceCode.getLocFromIndex(offset),
          messageId: 'cycle',
          data: { files: [filename, ...files].map((file) => relative(cwd, file)).join(' -> ') },
        });
      }
    },
  }),
};
