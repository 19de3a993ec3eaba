/** The folders whose content is a tool's to make and to remove. A copy in one cannot be relied on to stay. */
import { nameOf, suffixOf } from '../text/names.js';
import {
  RECLAIMABLE_MARKS,
  TAGGED_CACHE,
  kindAmong,
  possibleKinds,
  type HasMark,
} from './views/reclaimable-kinds.js';

export type ManagedKind = 'repository' | 'environment' | 'build' | 'cache' | 'trash';

interface Sign {
  readonly kind: ManagedKind;
  /** How the folder's path ends. */
  readonly path?: RegExp;
  /** All of these are directly in it. */
  readonly holds?: readonly string[];
}

const endingIn = (...names: string[]): RegExp => new RegExp(`(^|/)(${names.join('|')})$`, 'i');

/** The first that fits decides. */
const SIGNS: readonly Sign[] = [
  { kind: 'repository', path: endingIn('[.](git|hg|svn|bzr|jj)') },
  { kind: 'repository', holds: ['HEAD', 'objects', 'refs'] },
  { kind: 'environment', holds: ['pyvenv.cfg'] },
  { kind: 'environment', holds: ['conda-meta'] },
  {
    kind: 'environment',
    path: endingIn(
      ...['site-packages', 'dist-packages', '[.](rustup|nvm|pyenv|rbenv|sdkman)', 'go/pkg/mod'],
      ...['[.]cargo/registry', '[.]nuget/packages', '[.]m2/repository', '[.]gradle/caches'],
    ),
  },
  { kind: 'environment', path: endingIn('[^/]+[.]app'), holds: ['Contents'] },
  { kind: 'build', path: endingIn('node_modules', '__pycache__') },
  {
    kind: 'trash',
    path: endingIn(
      ...['[.]Trash(es|-\\d+)?', '[.]local/share/Trash', '[.]dtrash'],
      ...['[$]RECYCLE[.]BIN', 'RECYCLE[RD]', '[#@.]recycle'],
    ),
  },
  { kind: 'trash', path: endingIn('Trash'), holds: ['files', 'info'] },
  {
    kind: 'cache',
    path: endingIn(
      ...['[.][^/]*cache', '[.]thumbnails', '_cacache', '[.]pnpm-store', 'pnpm/store', 'var/cache'],
      // Among a program's own files. Elsewhere, such a name may be that of a folder of source code.
      ...['([.]config|[.]var|AppData|Library)/(.+/)?[^/]*Caches?', 'AppData/Local/Temp'],
      // Earlier versions, which are dropped as they age.
      ...['[.]stversions', '[.]snapshots?', '[.]zfs'],
    ),
  },
];

const MARKS = new Set([...RECLAIMABLE_MARKS, ...SIGNS.flatMap(({ holds = [] }) => holds)]);

/** Adds the marks that an entry gives to its folder. Most folders have none, and so get no set. */
export function addMarks(marks: Set<string> | undefined, path: string): Set<string> | undefined {
  let result = marks;
  for (const mark of [nameOf(path), `*${suffixOf(path)}`]) {
    if (MARKS.has(mark)) {
      result = (result ?? new Set<string>()).add(mark);
    }
  }

  return result;
}

/** `path` has slashes. Says nothing of the folders above it. */
export function managedKindOf(
  path: string,
  has: HasMark,
  hasBeside: HasMark,
): ManagedKind | undefined {
  const sign = SIGNS.find(
    (one) => (one.path?.test(path) ?? true) && (one.holds?.every(has) ?? true),
  );
  if (sign) {
    return sign.kind;
  }

  const reclaimable = kindAmong(possibleKinds(nameOf(path), has, true), hasBeside);
  if (reclaimable === undefined) {
    return undefined;
  }
  return reclaimable === TAGGED_CACHE ? 'cache' : 'build';
}

/** Whether such a folder breaks when one part of it is removed. */
export function needsItsParts(kind: ManagedKind): boolean {
  return kind !== 'cache' && kind !== 'trash';
}
