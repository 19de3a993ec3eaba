/** Turns a YAML syntax tree into plain values, in time linear in its size whatever its aliases do. */
import {
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  type Document as YamlDocument,
  type Pair,
  type ParsedNode,
} from 'yaml';
import { quote } from '../text/escape.js';
import {
  LIMITS,
  finding,
  isRecord,
  pastLimit,
  setKey,
  type Document,
  type Extent,
  type ParseFinding,
  type KeyPath,
  type Place,
} from './document.js';
import { duplicateKey } from './json-positions.js';

type Node = ParsedNode | null;
type NodePair = Pair<Node, Node>;

interface Anchored {
  readonly node: ParsedNode;
  /** Undefined while the node is still being built. */
  result: { readonly value: unknown; readonly size: number } | undefined;
}

class ParseAborted extends Error {
  constructor(readonly finding: ParseFinding) {
    super(finding.message);
  }
}

function extentOf({ range: [start, end] }: ParsedNode): Extent {
  return { start, end };
}

function isMerge({ key }: NodePair): boolean {
  return isScalar(key) && key.value === '<<' && key.type === 'PLAIN';
}

/** To a schema every key is a string. */
function keyText(value: unknown): string {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value);
}

export class YamlValues {
  /** Counted over the whole file, so that many documents cannot add up to a bomb. */
  #aliased = 0;
  #size = 0;
  #findings: ParseFinding[] = [];
  #anchors = new Map<string, Anchored>();
  readonly #targets = new Map<ParsedNode, ParsedNode>();
  readonly #indexes = new Map<ParsedNode, Map<string, NodePair>>();

  build({ contents, range }: YamlDocument.Parsed): { findings: ParseFinding[]; built?: Document } {
    [this.#findings, this.#anchors] = [[], new Map<string, Anchored>()];
    try {
      const value = this.#valueOf(contents);
      const whole = contents ? extentOf(contents) : { start: range[0], end: range[0] };
      return {
        findings: this.#findings,
        built: {
          value,
          locate: (paths) => paths.map((path) => this.#placeOf(contents, whole, path)),
        },
      };
    } catch (error) {
      if (error instanceof ParseAborted) return { findings: [...this.#findings, error.finding] };
      if (error instanceof RangeError) return { findings: [pastLimit('depth', range[0])] };
      throw error;
    }
  }

  #valueOf(node: Node | NodePair): unknown {
    this.#size++;
    if (node === null) return null;
    if (isPair(node)) return this.#mapOf([node]);
    if (isAlias(node)) return this.#expand(node);
    const anchored: Anchored = { node, result: undefined };
    if (node.anchor) this.#anchors.set(node.anchor, anchored);
    const before = this.#size;
    const value = isScalar(node)
      ? node.value
      : isSeq(node)
        ? node.items.map((item) => this.#valueOf(item))
        : this.#mapOf(node.items);
    anchored.result = { value, size: this.#size - before + 1 };
    return value;
  }

  #expand(alias: ParsedNode & { source: string }): unknown {
    const anchored = this.#anchors.get(alias.source);
    const { start, end } = extentOf(alias);
    if (!anchored?.result) {
      const reason = anchored
        ? 'is inside the value that it stands for'
        : 'has no anchor of that name before it';
      throw new ParseAborted(
        finding('syntax', `the alias ${quote(`*${alias.source}`)} ${reason}`, start, end),
      );
    }
    this.#targets.set(alias, anchored.node);
    this.#size += anchored.result.size;
    if ((this.#aliased += anchored.result.size) > LIMITS.aliased)
      throw new ParseAborted(pastLimit('aliased', start));
    return anchored.result.value;
  }

  #mapOf(pairs: readonly NodePair[]): object {
    const record = {};
    const seen = new Set<unknown>();
    for (const pair of pairs) {
      const [key, value] = [this.#valueOf(pair.key), this.#valueOf(pair.value)];
      if (isMerge(pair)) {
        this.#merge(record, value, pair);
        continue;
      }
      if (pair.key && seen.has(key))
        this.#findings.push(duplicateKey(keyText(key), extentOf(pair.key)));
      if (pair.key) seen.add(key);
      setKey(record, keyText(key), value);
    }
    return record;
  }

  #merge(record: object, value: unknown, pair: NodePair): void {
    for (const source of [value].flat()) {
      if (isRecord(source)) {
        for (const [key, inner] of Object.entries(source))
          if (!Object.hasOwn(record, key)) setKey(record, key, inner);
      } else if (!pair.value?.tag && pair.key) {
        const { start, end } = extentOf(pair.key);
        throw new ParseAborted(
          finding('syntax', 'only a map, or a list of maps, can be merged with "<<"', start, end),
        );
      }
    }
  }

  #resolved(node: Node): Node {
    return (node && this.#targets.get(node)) ?? node;
  }

  /** A map's pairs by key, with those that it merges in. */
  #indexOf(map: Node): ReadonlyMap<string, NodePair> {
    if (!isMap(map)) return new Map();
    let index = this.#indexes.get(map);
    if (index) return index;
    this.#indexes.set(map, (index = new Map<string, NodePair>()));
    for (const pair of map.items as NodePair[]) {
      const [key, value] = [this.#resolved(pair.key), this.#resolved(pair.value)];
      if (!isMerge(pair)) index.set(isScalar(key) ? keyText(key.value) : '', pair);
      for (const source of isMerge(pair)
        ? isSeq(value)
          ? (value.items as Node[])
          : [value]
        : []) {
        for (const [name, merged] of this.#indexOf(this.#resolved(source)))
          if (!index.has(name)) index.set(name, merged);
      }
    }
    return index;
  }

  #placeOf(root: Node, whole: Extent, path: KeyPath): Place {
    const isTagged = (node: Node): boolean => this.#resolved(node)?.tag?.startsWith('!') === true;
    let [node, place]: [Node, Place] = [root, { value: whole, opaque: isTagged(root) }];
    for (const step of path) {
      const holder = this.#resolved(node);
      const pair = this.#indexOf(holder).get(String(step));
      const next = isSeq(holder)
        ? (holder.items[Number(step)] as Node | undefined)
        : (pair?.value ?? pair?.key);
      if (!next) break;
      place = {
        key: pair?.key ? extentOf(pair.key) : undefined,
        value: extentOf(next),
        opaque: place.opaque === true || isTagged(next),
      };
      node = next;
    }
    return place;
  }
}
