// Writes the type declarations of the package's exports.
import { execFile } from 'node:child_process';
import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { PACKAGE, ROOT } from './project.js';

const require = createRequire(import.meta.url);

/** The declarations that the exports refer to, directly or not. */
function reachable() {
  const { preProcessFile } = require('typescript');
  const entries = Object.values(PACKAGE.exports).flatMap(({ types }) => types ?? []);
  const files = new Set(entries.map((entry) => join(ROOT, entry)));
  for (const file of files) {
    for (const { fileName } of preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) {
        files.add(join(dirname(file), fileName.replace(/\.js$/, '.d.ts')));
      }
    }
  }
  return files;
}

export async function writeDeclarations() {
  const tsc = require.resolve('typescript/bin/tsc');
  await promisify(execFile)(process.execPath, [tsc, '--project', 'tsconfig.build.json'], {
    cwd: ROOT,
  });
  // tsc also declares the modules that only the implementation imports.
  const kept = reachable();
  const folder = join(ROOT, 'dist', 'types');
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.d.ts') && !kept.has(join(folder, name))) {
      rmSync(join(folder, name));
    }
  }
}
