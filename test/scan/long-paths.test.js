import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { shell, stocktake } from '../support/run.js';

needs('linux', 'du');

test('a path of 12,000 bytes is counted as by du, and its files are read', () => {
  const cwd = folder();
  writeFileSync(join(cwd, 'a.js'), 'one();\ntwo();\n');
  const name = 'n'.repeat(200);
  shell(
    `for i in $(seq 60); do mkdir ${name} && touch z && cd ${name}; done
    cp ${cwd}/a.js . && echo ignored.js > .gitignore && echo 'x();' > ignored.js`,
    { cwd },
  );
  const scan = (...flags) => stocktake(['scan', '--json', ...flags], { cwd });
  const disk = Number(shell('du -sB1 | cut -f1', { cwd }).stdout);
  expect(scan()).toMatchObject({
    code: 0,
    json: { total_files: 64, total_dirs: 60, disk_bytes: disk },
  });
  expect(scan('--lines', '--duplicates', '--gitignore')).toMatchObject({
    code: 0,
    json: { source_lines: 4, duplicates: { wasted_bytes: 14 } },
  });
});
