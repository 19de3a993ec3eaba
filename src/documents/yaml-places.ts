/** Where things are in YAML text. A node is known by the index of its first event. */
import { COLLECTION_STYLE, CORE_SCHEMA, EVENT_ID, SCALAR_STYLE, getScalarValue } from 'js-yaml';
import type { Extent, KeyPath, Place } from './document.js';
import type { YamlEvents } from './yaml-events.js';

interface Child {
  readonly key: number | undefined;
  readonly value: number;
}

export class YamlPlaces {
  /** For each alias, the node that it stands for. */
  readonly targets = new Map<number, number>();
  readonly #children = new Map<number, Map<string, Child>>();
  readonly #ends = new Map<number, number>();

  constructor(private readonly parsed: YamlEvents) {}

  /** The index after the node's last event. */
  after(index: number): number {
    const { events } = this.parsed;
    let next = index;
    let depth = 0;
    do {
      const type = events[next++]?.type ?? EVENT_ID.POP;
      if (type === EVENT_ID.POP) {
        depth--;
      } else if (type !== EVENT_ID.SCALAR && type !== EVENT_ID.ALIAS) {
        depth++;
      }
    } while (depth > 0);

    return next;
  }

  isEmpty(index: number): boolean {
    const event = this.parsed.events[index];
    return event?.type === EVENT_ID.SCALAR && event.valueStart === -1 && event.tagStart === -1;
  }

  isMerge(index: number): boolean {
    const event = this.parsed.events[index];
    const isPlain = event?.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN;
    return isPlain && getScalarValue(this.parsed.source, event) === '<<';
  }

  /** Whether it has a tag of some application's own, such as `!Ref`. */
  isTagged(index: number): boolean {
    const event = this.parsed.events[this.#resolved(index)];
    if (!event || !('tagStart' in event) || event.tagStart === -1) {
      return false;
    }
    return /^![^!<]/.test(this.parsed.source.slice(event.tagStart, event.tagEnd));
  }

  extentOf(index: number): Extent {
    const { original } = this.parsed;
    // A node that is not written at all is placed at the end of what comes before it.
    for (let before = index; before >= 0; before--) {
      const written = this.#written(before);
      if (!written) {
        continue;
      }

      const end = before === index ? this.#endOf(index, written) : written.end;
      return { start: original(before === index ? written.start : end), end: original(end) };
    }

    return { start: 0, end: 0 };
  }

  placeOf(root: number, path: KeyPath): Place {
    let found: Child = { key: undefined, value: root };
    let opaque = this.isTagged(root);
    for (const step of path) {
      const child = this.#childrenOf(this.#resolved(found.value)).get(String(step));
      if (!child) {
        break;
      }

      found = child;
      opaque ||= this.isTagged(child.value);
    }

    const key = found.key === undefined ? undefined : this.extentOf(found.key);
    return { key, value: this.extentOf(found.value), opaque };
  }

  #resolved(index: number): number {
    return this.targets.get(index) ?? index;
  }

  /** The text of one event: for a collection, its first character. */
  #written(index: number): Extent | undefined {
    const event = this.parsed.events[index];
    if (event?.type === EVENT_ID.ALIAS) {
      return { start: event.anchorStart - 1, end: event.anchorEnd };
    }
    if (event && 'start' in event) {
      return { start: event.start, end: event.start + 1 };
    }
    if (event?.type !== EVENT_ID.SCALAR || event.valueStart === -1) {
      return undefined;
    }

    const isQuoted =
      event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
    if (isQuoted) {
      return { start: event.valueStart - 1, end: event.valueEnd + 1 };
    }
    if (event.style === SCALAR_STYLE.PLAIN) {
      return { start: event.valueStart, end: event.valueEnd };
    }

    // A block scalar is placed at its header, on the line above.
    const { source } = this.parsed;
    const line = source.lastIndexOf('\n', event.valueStart - 2) + 1;
    const header = source.slice(line, event.valueStart).search(/[|>][-+\d]*\s*(#.*\s*)?$/);
    return { start: header === -1 ? event.valueStart : line + header, end: event.valueEnd };
  }

  #endOf(index: number, first: Extent): number {
    const event = this.parsed.events[index];
    if (!event || !('start' in event)) {
      return first.end;
    }

    let end = this.#ends.get(index);
    if (end !== undefined) {
      return end;
    }

    for (let last = this.after(index) - 1; end === undefined; last--) {
      end = this.#written(last)?.end;
    }

    if (event.style === COLLECTION_STYLE.FLOW) {
      end += /^[ ,]*[\]}]/.exec(this.parsed.source.slice(end, end + 20))?.[0].length ?? 0;
    }

    this.#ends.set(index, end);
    return end;
  }

  #nameOf(index: number): string {
    const event = this.parsed.events[this.#resolved(index)];
    if (event?.type !== EVENT_ID.SCALAR) {
      return '';
    }

    const text = getScalarValue(this.parsed.source, event);
    const isPlain = event.style === SCALAR_STYLE.PLAIN;
    return isPlain ? String(CORE_SCHEMA.resolveImplicitScalarTag(text).value) : text;
  }

  /** A list's items by position, or a map's pairs by key, with those that it merges in. */
  #childrenOf(index: number): ReadonlyMap<string, Child> {
    const { events } = this.parsed;
    const known = this.#children.get(index);
    if (known) {
      return known;
    }

    const children = new Map<string, Child>();
    this.#children.set(index, children);
    const type = events[index]?.type;
    if (type !== EVENT_ID.SEQUENCE && type !== EVENT_ID.MAPPING) {
      return children;
    }

    for (let at = index + 1; events[at]?.type !== EVENT_ID.POP;) {
      const key = type === EVENT_ID.MAPPING ? at : undefined;
      const value = key === undefined ? at : this.after(key);
      at = this.after(value);
      if (key === undefined) {
        children.set(String(children.size), { key, value });
      } else if (this.isMerge(key)) {
        this.#mergeInto(children, this.#resolved(value));
      } else {
        children.set(this.#nameOf(key), { key, value });
      }
    }

    return children;
  }

  #mergeInto(children: Map<string, Child>, source: number): void {
    const isList = this.parsed.events[source]?.type === EVENT_ID.SEQUENCE;
    for (const [name, child] of this.#childrenOf(source)) {
      if (isList) {
        this.#mergeInto(children, this.#resolved(child.value));
      } else if (!children.has(name)) {
        children.set(name, child);
      }
    }
  }
}
