/** A repository's own settings, for code that runs on threads and so cannot ask git. */
import { join } from 'node:path';
import { readPatterns } from './ignore-rules.js';

/** A section's header, a key with or without a value, or both. */
const LINE = /^\s*(?:\[([^\]]*)\])?\s*(?:([a-z][\w-]*)\s*(?:=([^#;]*))?)?/i;

/** As git reads a boolean. */
export function isTrue(value: string | undefined): boolean {
  return /^(true|yes|on|-?0*[1-9]\d*)$/i.test(value ?? '');
}

/** `core.ignorecase`, which git writes into this file when it makes a repository on such a file system. */
export function readIgnoreCase(gitFolder: string): boolean {
  let section = '';
  let ignoresCase = false;
  for (const line of readPatterns(join(gitFolder, 'config')).split('\n')) {
    const [, header, key, value = 'true'] = LINE.exec(line) ?? [];
    section = header?.toLowerCase() ?? section;
    if (section === 'core' && key?.toLowerCase() === 'ignorecase') {
      ignoresCase = isTrue(value.replaceAll('"', '').trim());
    }
  }

  return ignoresCase;
}
