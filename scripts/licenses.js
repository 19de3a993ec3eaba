// The notices that must travel with the libraries that are bundled.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export function licenseNotices(moduleIds) {
  const roots = [...moduleIds].flatMap(
    (id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [],
  );
  const notices = [...new Set(roots)].sort().map((root) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const files = readdirSync(root).filter((file) => /^(licen[cs]e|thirdpartynotice)/i.test(file));
    const texts = files.map((file) => readFileSync(join(root, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  return `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
