/** A config file as values with positions, whatever its format. */
import { isRecord } from '../json.js';
import { quote } from '../text/escape.js';
import { formatCount } from '../text/quantities.js';

export const FORMATS = ['json', 'jsonc', 'json5', 'jsonl', 'yaml', 'toml'] as const;
export type DocumentFormat = (typeof FORMATS)[number];

export const LIMITS = {
  bytes: { json: 128e6, jsonc: 128e6, jsonl: 256e6, json5: 16e6, yaml: 50e6, toml: 16e6 },
  depth: 1000,
  /** In one JSON5 or TOML file. */
  values: 2_000_000,
  /** The values that YAML aliases add when they are expanded. */
  aliased: 1_000_000,
} as const;

/** Offsets into the text, the end not included. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

export function movedBy(offset: number, { start, end }: Extent): Extent {
  return { start: start + offset, end: end + offset };
}

export type KeyPath = readonly (string | number)[];

export interface Place {
  /** Absent for the root and for the items of a list. */
  readonly key?: Extent | undefined;
  readonly value: Extent;
  /** It is, or is inside, a value with a YAML tag such as `!Ref`, whose meaning we cannot know. */
  readonly opaque?: boolean | undefined;
}

export interface Document {
  readonly value: unknown;
  /** It holds nothing but comments and white space. */
  readonly isEmpty?: boolean | undefined;
  /** The schema that the document names for itself, and where it does. */
  readonly schema?: { readonly location: string; readonly at: () => Extent } | undefined;
  /**
   * For each path, its place, or that of the nearest thing above it that exists. Positions are
   * worked out only here, so that a file with nothing wrong never pays for them.
   */
  locate(paths: readonly KeyPath[]): Place[];
}

export interface ParseFinding extends Extent {
  /** With `template`, the text is not in its format until it is rendered, and nothing else is said. */
  readonly rule: 'syntax' | 'encoding' | 'duplicate-key' | 'limit' | 'template' | 'schema';
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The format in which this would be allowed. */
  readonly allowedIn?: DocumentFormat | undefined;
}

/** A parser gives its documents and its findings as it meets them. */
export type Parser = (text: string) => Iterable<Document | ParseFinding>;

export function isFinding(item: Document | ParseFinding): item is ParseFinding {
  return 'rule' in item;
}

export function finding(
  rule: ParseFinding['rule'],
  message: string,
  start: number,
  end = start + 1,
): ParseFinding {
  return { rule, severity: 'error', message, start, end };
}

export function warning(...parameters: Parameters<typeof finding>): ParseFinding {
  return { ...finding(...parameters), severity: 'warning' };
}

export function duplicateKey(key: string, { start, end }: Extent): ParseFinding {
  return finding('duplicate-key', `duplicate key ${quote(key)}`, start, end);
}

/** `"//"` stands for a comment in package.json, and `${{ else }}` for a branch in Azure Pipelines. */
export function mayRepeat(key: string): boolean {
  return key === '//' || /^\$\{\{.*\}\}$/s.test(key);
}

/** Ends a parse from deep inside it. */
export class ParseAborted extends Error {
  constructor(readonly finding: ParseFinding) {
    super(finding.message);
  }
}

const PAST_LIMIT = {
  depth: `nested more deeply than the limit of ${formatCount(LIMITS.depth)} levels`,
  values: `more values than the limit of ${formatCount(LIMITS.values)}`,
  aliased: `aliases expand to more than the limit of ${formatCount(LIMITS.aliased)} values`,
};

export function pastLimit(limit: keyof typeof PAST_LIMIT, at: number): ParseFinding {
  return finding('limit', PAST_LIMIT[limit], at);
}

/** Plain assignment to `__proto__` would change the object instead of adding a key. */
export function setKey(record: object, key: string | number, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(record, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else {
    (record as Record<string, unknown>)[key] = value;
  }
}

/** The document, naming as its schema what its `$schema` key does. */
export function withSchemaKey(document: Document): Document {
  const location = isRecord(document.value) ? document.value.$schema : undefined;
  if (document.schema || typeof location !== 'string' || location === '') {
    return document;
  }

  const at = (): Extent => document.locate([['$schema']])[0]?.value ?? { start: 0, end: 0 };
  return { ...document, schema: { location, at } };
}
