/** The rules that are always on: what makes a tree fail to check out, or to work, somewhere else. */
import { readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../errors.js';
import { quote } from '../../text/escape.js';
import { lastSlash, nameFromBytes, nameOf, systemPath } from '../../text/names.js';
import type { TreeRule } from '../running-rules.js';

const caseConflict: TreeRule = {
  id: 'case-conflict',
  summary: 'No two names differ only in letter case.',
  start({ report }) {
    const seen = new Map<string, string>();
    return {
      entry({ path }) {
        const name = nameOf(path);
        const key = path.slice(0, lastSlash(path) + 1) + name.normalize().toLowerCase();
        const other = seen.get(key) ?? name;
        seen.set(key, other);
        if (other === name) {
          return;
        }

        const difference =
          other.normalize() === name.normalize()
            ? 'Unicode form, so macOS takes'
            : 'letter case, so macOS and Windows take';
        report({
          path,
          message: `differs from ${quote(other)} only in ${difference} them for one`,
        });
      },
    };
  },
};

const brokenSymlink: TreeRule = {
  id: 'broken-symlink',
  summary: 'Every symbolic link leads somewhere.',
  start: ({ root, report }) => ({
    entry({ path, type }) {
      if (type !== 'symlink') {
        return;
      }

      const location = systemPath(join(root, path));
      try {
        statSync(location);
      } catch (error) {
        const reason = {
          ENOENT: 'does not exist',
          ENOTDIR: 'does not exist',
          ELOOP: 'leads in a circle',
        }[codeOf(error) ?? ''];
        if (reason) {
          report({
            path,
            message: `links to ${quote(nameFromBytes(readlinkSync(location, 'buffer')))}, which ${reason}`,
          });
        }
      }
    },
  }),
};

const UNPORTABLE: readonly (readonly [RegExp, (match: string) => string])[] = [
  [
    /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]|conin\$|conout\$)(?= *(\.|$))/i,
    (name) => `Windows reserves the name ${quote(name)} for a device`,
  ],
  [
    /[<>:"\\|?*]|[^ -\uffff]/,
    (character) => `Windows does not allow ${quote(character)} in a name`,
  ],
  [
    /[. ]$/,
    (last) => `Windows does not allow a name to end in a ${last === '.' ? 'dot' : 'space'}`,
  ],
  [/\p{Cs}/u, () => 'the name is not valid UTF-8, which Windows and macOS need'],
];

const portableName: TreeRule = {
  id: 'portable-name',
  summary: 'Windows accepts every name.',
  severity: 'warning',
  start: ({ report }) => ({
    entry({ path }) {
      const name = nameOf(path);
      const [pattern, explain] = UNPORTABLE.find(([sign]) => sign.test(name)) ?? [];
      if (explain) {
        report({ path, message: explain(pattern?.exec(name)?.[0] ?? '') });
      }
    },
  }),
};

export const PORTABILITY_RULES: readonly TreeRule[] = [caseConflict, brokenSymlink, portableName];
