/**
 * TOML 1.1, read straight into values. The libraries that know positions build a syntax tree of some
 * 250 times the file's size. Here positions cost a second pass, which notes only those asked for.
 */
import {
  LIMITS,
  ParseAborted,
  duplicateKey,
  pastLimit,
  setKey,
  withSchemaKey,
  type Document,
  type Extent,
  type KeyPath,
  type ParseFinding,
  type Place,
} from './document.js';
import { isRecord } from '../json.js';
import { modelinesIn } from './modelines.js';
import { unlessTemplate } from './templates.js';
import { TomlScanner, type TomlKey } from './toml-scanner.js';
import { locatePaths, type PathNode } from './locate.js';

type Table = Record<string, unknown>;

/** A table that keys are being added to. */
interface Target {
  readonly table: Table;
  readonly depth: number;
  readonly node: PathNode | undefined;
}

/**
 * How a table or a list came to be, which decides what may be added to it later. One that has no
 * origin was written as a value, and is complete.
 */
type Origin = 'header' | 'implied' | 'dotted' | 'list';

class TomlParser {
  readonly #scanner: TomlScanner;
  readonly #origins = new Map<unknown, Origin>();
  #values = 0;

  constructor(text: string) {
    this.#scanner = new TomlScanner(text);
  }

  parse(node?: PathNode): Table {
    const scanner = this.#scanner;
    const root: Target = { table: {}, depth: 1, node };
    let target = root;
    scanner.skipBlankLines();
    while (!scanner.isAtEnd) {
      if (scanner.text[scanner.at] === '[') {
        target = this.#header(root);
      } else {
        this.#pair(target);
      }
      if (!scanner.skipRestOfLine() && scanner.at < scanner.text.length) {
        scanner.fail('expected the end of the line; text needs quotes');
      }

      scanner.skipBlankLines();
    }

    return root.table;
  }

  #count(at: number, depth: number): void {
    if (depth > LIMITS.depth) {
      throw new ParseAborted(pastLimit('depth', at));
    }
    if (++this.#values > LIMITS.values) {
      throw new ParseAborted(pastLimit('values', at));
    }
  }

  #create<T extends object>(fresh: T, origin: Origin, key: TomlKey, depth: number): T {
    this.#count(key.start, depth);
    this.#origins.set(fresh, origin);
    return fresh;
  }

  /** Goes into the table at `key`. It is made if it is not there, and otherwise must be `allowed`. */
  #enter(from: Target, key: TomlKey, origin: Origin, allowed: readonly Origin[]): Target {
    const depth = from.depth + 1;
    const node = from.node?.inside.get(key.name);
    if (!Object.hasOwn(from.table, key.name)) {
      setKey(from.table, key.name, this.#create(origin === 'list' ? [] : {}, origin, key, depth));
      if (node) {
        node.place = { key, value: key };
      }
    } else if (!allowed.some((one) => one === this.#origins.get(from.table[key.name]))) {
      throw new ParseAborted(duplicateKey(key.name, key));
    }

    const value = from.table[key.name];
    if (isRecord(value)) {
      if (origin !== 'implied') {
        this.#origins.set(value, origin);
      }
      return { table: value, depth, node };
    }

    const list = value as Table[];
    if (origin === 'list') {
      list.push(this.#create({}, 'header', key, depth + 1));
    }

    const item = node?.inside.get(String(list.length - 1));
    if (item && origin === 'list') {
      item.place = { key, value: key };
    }
    return { table: list.at(-1) ?? {}, depth: depth + 1, node: item };
  }

  #header(root: Target): Target {
    const scanner = this.#scanner;
    const isList = scanner.take('[[') || !scanner.take('[');
    const keys = scanner.dottedKey();
    const closer = isList ? ']]' : ']';
    if (!scanner.take(closer)) {
      scanner.fail(`the table header is not closed with "${closer}"`);
    }
    return keys.reduce((from, key, index) => {
      if (index < keys.length - 1) {
        return this.#enter(from, key, 'implied', ['header', 'implied', 'dotted', 'list']);
      }
      return isList
        ? this.#enter(from, key, 'list', ['list'])
        : this.#enter(from, key, 'header', ['implied']);
    }, root);
  }

  #pair(start: Target): void {
    const scanner = this.#scanner;
    const keys = scanner.dottedKey();
    if (!scanner.take('=')) {
      scanner.fail(
        `expected "=" after the key${scanner.text[scanner.at] === ':' ? ', not ":"' : ''}`,
      );
    }

    scanner.skipBlanks();
    let target = start;
    for (const [index, key] of keys.entries()) {
      if (index < keys.length - 1) {
        target = this.#enter(target, key, 'dotted', ['dotted', 'implied']);
      } else if (Object.hasOwn(target.table, key.name)) {
        throw new ParseAborted(duplicateKey(key.name, key));
      } else {
        setKey(
          target.table,
          key.name,
          this.#value(target.depth, target.node?.inside.get(key.name), key),
        );
      }
    }
  }

  #value(depth: number, node: PathNode | undefined, key?: Extent): unknown {
    const scanner = this.#scanner;
    const start = scanner.at;
    this.#count(start, '[{'.includes(scanner.text[start] ?? ' ') ? depth + 1 : depth);
    let value: unknown;
    if (scanner.take('[')) {
      const items: unknown[] = (value = []);
      this.#each(']', 'list', () => {
        items.push(this.#value(depth + 1, node?.inside.get(String(items.length))));
      });
    } else if (scanner.take('{')) {
      const table = (value = {});
      if (/^#.*#\}/.test(scanner.text.slice(scanner.at, scanner.at + 1000))) {
        scanner.fail('this is a comment of a template', start);
      }

      this.#each('}', 'inline table', () => {
        this.#pair({ table, depth: depth + 1, node });
      });
    } else {
      value = scanner.scalar();
    }
    if (node) {
      node.place = { key, value: { start, end: scanner.at } };
    }
    return value;
  }

  /** Reads what stands between commas, up to `closer`. */
  #each(closer: string, noun: string, read: () => void): void {
    const scanner = this.#scanner;
    const opener = scanner.at - 1;
    for (let hasComma = true; ; hasComma = scanner.take(',')) {
      scanner.skipBlankLines();
      if (scanner.take(closer)) {
        return;
      }

      const looksLikePair = (): boolean =>
        closer === ']' && /^[\w.-]+ *=/.test(scanner.text.slice(scanner.at, scanner.at + 100));
      if (scanner.isAtEnd || (!hasComma && looksLikePair())) {
        scanner.fail(`the ${noun} is not closed with "${closer}"`, opener);
      }
      if (!hasComma) {
        scanner.fail('expected "," before this');
      }

      read();
      scanner.skipBlankLines();
    }
  }
}

export function parseToml(text: string): (Document | ParseFinding)[] {
  let value: Table;
  try {
    value = new TomlParser(text).parse();
  } catch (error) {
    if (error instanceof ParseAborted) {
      return [unlessTemplate(text, error.finding)];
    }
    throw error;
  }

  const start = text.search(/^[ \t]*[^#\s]/m);
  const locate = (paths: readonly KeyPath[]): Place[] =>
    locatePaths(paths, (root) => {
      root.place = { value: { start: Math.max(0, start), end: text.length } };
      new TomlParser(text).parse(root);
    });
  const {
    modelines: [schema],
    warnings,
  } = modelinesIn(text, 'toml');
  return [...warnings, withSchemaKey({ value, isEmpty: start === -1, schema, locate })];
}
