import { quote } from '../text/escape.js';
import { comparePaths, lastSlash } from '../text/names.js';
import { ROOT, type Entry } from './entry.js';

const ONLY_UPWARDS = /^(\.\.(\/|$))+$/;

/** Everything that adds up by folder, or compares two snapshots, relies on this order. */
export class OrderCheck {
  /** The open folders, each with the name that was last seen in it. */
  readonly #open: { readonly path: string; last: string }[] = [];

  /** With `isTyped`, paths are as a user typed them, and may be absolute or lead upwards. */
  constructor(private readonly isTyped: boolean) {}

  get depth(): number {
    return this.#open.length;
  }

  /** What is wrong with `entry` coming next, if anything. */
  check({ path, type }: Entry): string | undefined {
    const open = this.#open;
    if (open.length === 0) {
      open.push({ path: '', last: '' });
      return path === ROOT && type === 'dir' ? undefined : 'the first entry is not the root folder';
    }

    const slash = lastSlash(path);
    let folder = open[open.length - 1];
    while (folder && open.length > 1 && folder.path.length > slash) {
      open.pop();
      folder = open[open.length - 1];
    }

    if ((slash === 0 && !this.isTyped) || folder?.path !== path.slice(0, Math.max(0, slash))) {
      return `${quote(path)} does not follow its folder`;
    }

    const name = slash === 0 ? path : path.slice(slash + 1);
    if (this.#isStrayDots(name, path) || comparePaths(folder.last, name) >= 0) {
      return `${quote(path)} is repeated or out of order`;
    }

    folder.last = name;
    if (type === 'dir') {
      open.push({ path, last: '' });
    }
    return undefined;
  }

  /** `.` is never a name, and `..` is one only at the start of a typed path. */
  #isStrayDots(name: string, path: string): boolean {
    return name === '.' || (name === '..' && !(this.isTyped && ONLY_UPWARDS.test(path)));
  }
}
