/** Turns YAML's events into plain values, in time linear in their number whatever the aliases do. */
import {
  CORE_SCHEMA,
  EVENT_ID,
  SCALAR_STYLE,
  getScalarValue,
  type AliasEvent,
  type ScalarEvent,
} from 'js-yaml';
import { quote } from '../text/escape.js';
import {
  LIMITS,
  ParseAborted,
  duplicateKey,
  finding,
  mayRepeat,
  pastLimit,
  setKey,
  type ParseFinding,
} from './document.js';
import { isRecord } from '../json.js';
import type { YamlEvents } from './yaml-events.js';
import { YamlPlaces } from './yaml-places.js';

interface Anchored {
  readonly index: number;
  /** Undefined while the node is still being built. */
  result: { readonly value: unknown; readonly size: number } | undefined;
}

const TYPED_TAG = /^!(!|<tag:yaml\.org,2002:)(null|bool|int|float)>?$/;

/** To a schema every key is a string. */
function keyText(value: unknown): string {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value);
}

/** One for a whole file, so that many documents cannot add up to a bomb. */
export interface AliasBudget {
  used: number;
}

export class YamlValues {
  readonly places: YamlPlaces;
  /** Of the last document that was built. */
  findings: ParseFinding[] = [];
  #anchors = new Map<string, Anchored>();
  #next = 0;
  #size = 0;

  constructor(
    private readonly parsed: YamlEvents,
    private readonly aliases: AliasBudget,
  ) {
    this.places = new YamlPlaces(parsed);
  }

  /** The value of the document whose root is the event at `index`. Throws `ParseAborted`. */
  build(index: number): unknown {
    this.findings = [];
    this.#anchors = new Map();
    this.#next = index;
    return this.#value(0);
  }

  #value(depth: number): unknown {
    const index = this.#next++;
    const event = this.parsed.events[index];
    this.#size++;
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) {
      return null;
    }
    if (event.type === EVENT_ID.ALIAS) {
      return this.#expand(event, index);
    }
    if (event.type !== EVENT_ID.SCALAR && depth >= LIMITS.depth) {
      throw new ParseAborted(pastLimit('depth', this.places.extentOf(index).start));
    }

    const anchored: Anchored | undefined =
      event.anchorStart === -1 ? undefined : { index, result: undefined };
    if (anchored) {
      this.#anchors.set(this.parsed.source.slice(event.anchorStart, event.anchorEnd), anchored);
    }

    const before = this.#size;
    let value: unknown;
    if (event.type === EVENT_ID.SCALAR) {
      value = this.#scalar(event);
    } else {
      value = event.type === EVENT_ID.SEQUENCE ? this.#list(depth + 1) : this.#map(depth + 1);
    }
    if (anchored) {
      anchored.result = { value, size: this.#size - before + 1 };
    }
    return value;
  }

  #scalar(event: ScalarEvent): unknown {
    const { source } = this.parsed;
    const text = getScalarValue(source, event);
    const isTyped =
      event.tagStart === -1
        ? event.style === SCALAR_STYLE.PLAIN
        : TYPED_TAG.test(source.slice(event.tagStart, event.tagEnd));
    return isTyped ? CORE_SCHEMA.resolveImplicitScalarTag(text).value : text;
  }

  /** Steps over the end of a collection, if that is next. */
  #isClosed(): boolean {
    const isClosed = (this.parsed.events[this.#next]?.type ?? EVENT_ID.POP) === EVENT_ID.POP;
    if (isClosed) {
      this.#next++;
    }
    return isClosed;
  }

  #list(depth: number): unknown[] {
    const items: unknown[] = [];
    while (!this.#isClosed()) {
      items.push(this.#value(depth));
    }

    return items;
  }

  #map(depth: number): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    const seen = new Set<unknown>();
    while (!this.#isClosed()) {
      const index = this.#next;
      const key = this.#value(depth);
      const valueIndex = this.#next;
      const value = this.#value(depth);
      if (key === '<<' && this.places.isMerge(index)) {
        this.#merge(record, value, index, valueIndex);
        continue;
      }

      const name = keyText(key);
      if (seen.has(key) && !mayRepeat(name)) {
        this.findings.push(duplicateKey(name, this.places.extentOf(index)));
      }

      seen.add(key);
      setKey(record, name, value);
    }

    return record;
  }

  #merge(
    record: Record<string, unknown>,
    value: unknown,
    keyIndex: number,
    valueIndex: number,
  ): void {
    for (const source of [value].flat()) {
      if (isRecord(source)) {
        for (const [key, inner] of Object.entries(source)) {
          if (!Object.hasOwn(record, key)) {
            setKey(record, key, inner);
          }
        }
      } else if (!this.places.isTagged(valueIndex)) {
        const { start, end } = this.places.extentOf(keyIndex);
        const message = 'only a map, or a list of maps, can be merged with "<<"';
        throw new ParseAborted(finding('syntax', message, start, end));
      }
    }
  }

  #expand(alias: AliasEvent, index: number): unknown {
    const name = this.parsed.source.slice(alias.anchorStart, alias.anchorEnd);
    const anchored = this.#anchors.get(name);
    const { start, end } = this.places.extentOf(index);
    if (!anchored?.result) {
      const reason = anchored
        ? 'is inside the value that it stands for'
        : 'has no anchor of that name before it';
      throw new ParseAborted(
        finding('syntax', `the alias ${quote(`*${name}`)} ${reason}`, start, end),
      );
    }

    this.places.targets.set(index, anchored.index);
    this.#size += anchored.result.size;
    this.aliases.used += anchored.result.size;
    if (this.aliases.used > LIMITS.aliased) {
      throw new ParseAborted(pastLimit('aliased', start));
    }
    return anchored.result.value;
  }
}
