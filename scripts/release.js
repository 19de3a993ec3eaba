// node scripts/release.js TAG [--publish]. Packs, tries the tarball in a clean prefix, and publishes
// that very file. Without --publish the last step is npm's dry run.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE, ROOT } from './project.js';

const [tag, mode] = process.argv.slice(2);
const { name, version } = PACKAGE;
if (tag !== `v${version}`) {
  console.error(`the tag must be v${version}, as package.json has it, and not ${tag}`);
  process.exit(2);
}

const work = mkdtempSync(join(tmpdir(), 'stocktake-release-'));
const run = (program, words, options) =>
  execFileSync(program, words, { cwd: ROOT, stdio: 'inherit', ...options });
try {
  const tarball = join(work, `${name}-${version}.tgz`);
  run('npm', ['pack', '--silent', '--pack-destination', work]);
  run('npm', ['install', '--global', '--prefix', work, tarball]);
  for (const words of [
    ['scan', 'lib', '-q', '-o', 's.jsonl.gz'],
    ['report', 's.jsonl.gz', '--top', '3'],
    ['validate', join(ROOT, 'package.json')],
  ]) {
    run(join(work, 'bin', name), words, { cwd: work, env: { PATH: process.env.PATH, HOME: work } });
  }

  // npm checks provenance against this field.
  if (mode === '--publish' && !PACKAGE.repository) {
    throw new Error('set "repository" in package.json first');
  }
  const last = mode === '--publish' ? '--provenance' : '--dry-run';
  run('npm', [
    'publish',
    tarball,
    '--access',
    'public',
    '--tag',
    version.includes('-') ? 'next' : 'latest',
    last,
  ]);
} finally {
  rmSync(work, { recursive: true, force: true });
}
