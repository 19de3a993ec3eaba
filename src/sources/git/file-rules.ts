/** The attributes of each file in one state of a repository, and the conversion that follows from them. */
import { join, resolve } from 'node:path';
import { FolderAttributes, type Attributes } from '../../git/attributes.js';
import { isTrue } from '../../git/config-file.js';
import { CONVERTING_ATTRIBUTES, conversionOf, type Conversion } from '../../git/conversion.js';
import { readPatterns, userFile } from '../../git/ignore-rules.js';
import type { Repository } from '../../git/repository.js';
import { ATTRIBUTES_FILE } from '../../git/tree.js';
import { lastSlash, nameOf } from '../../text/names.js';
import { LINGUIST_ATTRIBUTES } from '../../scan/lines/attributes.js';

export interface FileRule {
  readonly attributes: Attributes;
  readonly conversion: Conversion;
  /** Equal for equal attributes. */
  readonly key: string;
}

const WANTED = new RegExp(`${CONVERTING_ATTRIBUTES.source}|${LINGUIST_ATTRIBUTES.source}`);

export class FileRules {
  /** False if every blob is checked out as it is, which spares matching each path. */
  readonly mayConvert: boolean;
  readonly #folders = new Map<string, FolderAttributes>();
  readonly #byKey = new Map<string, FileRule>();
  readonly #byPath = new Map<string, FileRule>();
  #current: { readonly folder: string; readonly of: (name: string) => Attributes } | undefined;

  /** `texts` holds each attributes file, by its path from the top. */
  constructor(
    private readonly repository: Repository,
    private readonly texts: ReadonlyMap<string, string>,
  ) {
    const { top, gitFolder, config, setting } = repository;
    const own = userFile('attributes', config.get('core.attributesfile'), setting.env);
    const atTop = `${readPatterns(resolve(top, own))}\n${texts.get(ATTRIBUTES_FILE) ?? ''}`;
    const overrides = readPatterns(join(gitFolder, 'info', 'attributes'));
    this.mayConvert =
      conversionOf({ text: true }, config).checksOutCrlf ||
      [atTop, overrides, ...texts.values()].some((text) => /crlf|filter|ident|encoding/.test(text));
    const ignoreCase = isTrue(config.get('core.ignorecase'));
    this.#folders.set('', FolderAttributes.atTop(WANTED, atTop, overrides, ignoreCase));
  }

  isMadeOf(texts: ReadonlyMap<string, string>): boolean {
    return (
      texts.size === this.texts.size &&
      [...texts].every(([path, text]) => this.texts.get(path) === text)
    );
  }

  /** `path` is from the top. */
  of(path: string): FileRule {
    let rule = this.#byPath.get(path);
    if (rule) {
      return rule;
    }

    const folder = path.slice(0, Math.max(0, lastSlash(path)));
    if (this.#current?.folder !== folder) {
      this.#current = { folder, of: this.#rulesAt(folder).matcher() };
    }

    const attributes = this.#current.of(nameOf(path));
    const key = JSON.stringify(attributes);
    rule = this.#byKey.get(key) ?? {
      attributes,
      conversion: conversionOf(attributes, this.repository.config),
      key,
    };
    this.#byKey.set(key, rule);
    this.#byPath.set(path, rule);
    return rule;
  }

  #rulesAt(folder: string): FolderAttributes {
    let rules = this.#folders.get(folder);
    if (rules) {
      return rules;
    }

    const parent = this.#rulesAt(folder.slice(0, Math.max(0, lastSlash(folder))));
    rules = parent.below(nameOf(folder), this.texts.get(`${folder}/${ATTRIBUTES_FILE}`) ?? '');
    this.#folders.set(folder, rules);
    return rules;
  }
}
