/** What `.gitattributes` files say of a file's language, and of who wrote it. */
import { existsSync, lstatSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { depthOf, folderVerdict } from '../../files/glob.js';
import { repositoryAround } from '../../files/project.js';
import { readPatterns } from '../../git/repository.js';
import { nameToBytes, systemPath } from '../../text/names.js';

/** `false` overrules what we would have concluded. */
export interface Attributes {
  generated?: boolean | undefined;
  vendored?: boolean | undefined;
  language?: string | undefined;
}

/** Text here is one character per byte, as for git. */
interface AttributeRule {
  readonly pattern: string;
  readonly attributes: Attributes;
  /** From the folder of the rule's file to the one in question: empty, or ending in `/`. */
  readonly between: string;
}

const MAX_FOLDERS = 2000;

const asBytes = (name: string): string => nameToBytes(name).toString('latin1');

function attributesIn(words: string): Attributes {
  const attributes: Attributes = {};
  for (const [, sign, name, value] of words.matchAll(
    /(?:^|\s)([-!]?)linguist-(generated|vendored|language)(?:=(\S*))?(?=\s|$)/g,
  )) {
    if (name === 'language') attributes.language = sign ? undefined : value;
    else if (name === 'generated' || name === 'vendored')
      attributes[name] = sign === '!' ? undefined : sign === '' && value !== 'false';
  }
  return attributes;
}

function rulesIn(file: string): AttributeRule[] {
  try {
    // Git does not follow a .gitattributes that is a link.
    if (!lstatSync(systemPath(file), { throwIfNoEntry: false })?.isFile()) return [];
  } catch {
    return [];
  }
  return readPatterns(file)
    .split('\n')
    .flatMap((line) => {
      const [, quoted, plain, words = ''] =
        /^\s*(?:"([^"]*)"|([^\s#!]\S*))(\s.*linguist-.*)/.exec(line) ?? [];
      const pattern = quoted ?? plain;
      return pattern === undefined
        ? []
        : [{ pattern, attributes: attributesIn(words), between: '' }];
    });
}

export class AttributeReader {
  readonly #rules = new Map<string, readonly AttributeRule[]>();
  readonly #top: string;
  #current:
    | {
        readonly folder: string;
        readonly tests: readonly ((name: string, into: Attributes) => void)[];
      }
    | undefined;

  /** `root` is absolute. Outside a repository, no file above it is read. */
  constructor(root: string) {
    this.#top = repositoryAround(root) ?? root;
  }

  /** `folder` is absolute. */
  of(folder: string, name: string): Attributes {
    if (this.#current?.folder !== folder) {
      const tests = this.#rulesAt(folder).map(({ pattern, attributes, between }) => {
        const matches = folderVerdict(pattern, depthOf(between));
        return (file: string, into: Attributes) =>
          void (matches(between + file, false) && Object.assign(into, attributes));
      });
      this.#current = { folder, tests };
    }
    const found: Attributes = {};
    for (const test of this.#current.tests) test(asBytes(name), found);
    return found;
  }

  /** The last that matches decides. */
  #rulesAt(folder: string): readonly AttributeRule[] {
    let rules = this.#rules.get(folder);
    if (rules) return rules;
    const parent = dirname(folder);
    const isTop =
      folder === this.#top || parent === folder || existsSync(systemPath(join(folder, '.git')));
    const step = `${asBytes(basename(folder))}/`;
    const inherited = isTop
      ? []
      : this.#rulesAt(parent).map((rule) => ({ ...rule, between: rule.between + step }));
    rules = [
      ...inherited,
      ...rulesIn(join(folder, '.gitattributes')),
      ...(isTop ? rulesIn(join(folder, '.git/info/attributes')) : []),
    ];
    if (this.#rules.size >= MAX_FOLDERS) this.#rules.clear();
    this.#rules.set(folder, rules);
    return rules;
  }
}
