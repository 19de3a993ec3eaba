import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './project.js';

/** Writes a generated file that is committed. Under --check, reports it if it is stale instead. */
export function keepCurrent(file, text) {
  const path = join(ROOT, file);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  if (!process.argv.includes('--check')) {
    writeFileSync(path, text);
    return;
  }
  console.error(`${file} is out of date: run "npm run generate"`);
  process.exitCode = 1;
}
