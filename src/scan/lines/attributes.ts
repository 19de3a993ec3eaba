/** What `.gitattributes` files say of a file's language, and of who wrote it. */
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { lstatAt } from '../../files/long-path.js';
import { repositoryAround } from '../../files/project.js';
import { FolderAttributes, type Attributes } from '../../git/attributes.js';
import { readIgnoreCase } from '../../git/config-file.js';
import { gitFolder, readPatterns } from '../../git/ignore-rules.js';
import { nameOf, systemPath } from '../../text/names.js';
import type { TextFile } from './count-file.js';
import { isVendored } from './generated.js';

export const LINGUIST_ATTRIBUTES = /^linguist-(generated|vendored|language)$/;
const MAX_FOLDERS = 2000;

/** `path` is from the folder that is scanned. An attribute that is off overrules what we would conclude. */
export function textFileOf(path: string, size: number, attributes: Attributes): TextFile {
  const isOn = (name: string): boolean | undefined => {
    const value = attributes[`linguist-${name}`];
    return value === undefined ? undefined : value !== false && value !== 'false';
  };

  const language = attributes['linguist-language'];
  return {
    name: nameOf(path),
    size,
    language: typeof language === 'string' ? language : undefined,
    isGenerated: isOn('generated'),
    isVendored: isOn('vendored') ?? isVendored(path),
  };
}

/** Git does not follow a .gitattributes that is a link. */
export function readAttributesFile(file: string): string {
  try {
    const isFile = lstatAt(file)?.isFile();
    return isFile ? readPatterns(file) : '';
  } catch {
    return '';
  }
}

/** `text` is that of the folder's own file. */
function readTopRules(top: string, text: string): FolderAttributes {
  const git = gitFolder(top) ?? join(top, '.git');
  const overrides = readAttributesFile(join(git, 'info', 'attributes'));
  return FolderAttributes.atTop(LINGUIST_ATTRIBUTES, text, overrides, readIgnoreCase(git));
}

export class AttributeReader {
  readonly #folders = new Map<string, FolderAttributes>();
  readonly #top: string;
  #current: { readonly folder: string; readonly of: (name: string) => Attributes } | undefined;

  /** `root` is absolute. Outside a repository, no file above it is read. */
  constructor(private readonly root: string) {
    this.#top = repositoryAround(root) ?? root;
  }

  /** `folder` is from the root, or absolute. */
  of(folder: string, name: string): Attributes {
    if (this.#current?.folder !== folder) {
      this.#current = { folder, of: this.#rulesAt(resolve(this.root, folder)).matcher() };
    }
    return this.#current.of(name);
  }

  #rulesAt(folder: string): FolderAttributes {
    let rules = this.#folders.get(folder);
    if (rules) {
      return rules;
    }

    const parent = dirname(folder);
    const isTop =
      folder === this.#top || parent === folder || existsSync(systemPath(join(folder, '.git')));
    const own = readAttributesFile(join(folder, '.gitattributes'));
    rules = isTop ? readTopRules(folder, own) : this.#rulesAt(parent).below(basename(folder), own);
    if (this.#folders.size >= MAX_FOLDERS) {
      this.#folders.clear();
    }

    this.#folders.set(folder, rules);
    return rules;
  }
}
