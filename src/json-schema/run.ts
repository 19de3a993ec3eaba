/** One evaluation of one value: where it has got to, and what has failed. */
import type { SchemaObject } from './drafts.js';
import type { Resource } from './registry.js';

/** Past this many in one list, failures are no longer counted. */
export const MAX_FAILURES = 10_000;

export interface Failure {
  /** `false` for the schema that allows nothing. */
  readonly keyword: string;
  /** The schema that has the keyword. */
  readonly parent: SchemaObject;
  /** A JSON Pointer to the value, or for a failure about a key to the object that has it. */
  readonly pointer: string;
  readonly data: unknown;
  /** The key that is missing or not allowed, and the key that makes it needed. */
  readonly key?: string;
  readonly because?: string;
  /** `data` is a key, and has failed `propertyNames`. */
  readonly isKey?: boolean;
  readonly limit?: number;
  /** For `anyOf` and `oneOf`, if no branch fits. */
  readonly branches?: readonly (readonly Failure[])[];
}

/** The keys or the positions that have been evaluated, for `unevaluatedProperties` and `unevaluatedItems`. */
export type Evaluated = Set<string | number>;

export type Step = (value: unknown, run: Run, evaluated: Evaluated | undefined) => boolean;

/** From 2019-09 on, a format is only advice. `binding` asserts only those of earlier drafts. */
export type FormatMode = 'all' | 'binding' | 'none';

export class Run {
  readonly path: (string | number)[] = [];
  /** The resources that have been entered, the outermost first. */
  readonly scope: Resource[] = [];
  /** Each pattern that could not be applied, with the first place that it was wanted for. */
  readonly skippedPatterns = new Map<string, string>();
  /** Undefined while only a verdict is wanted. */
  failures: Failure[] | undefined = [];
  hasStoppedCounting = false;

  constructor(readonly formats: FormatMode) {}

  get pointer(): string {
    return this.path
      .map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`)
      .join('');
  }

  /** After a failure: whether looking for more is of no use. */
  get isDone(): boolean {
    if (!this.failures) {
      return true;
    }

    const isFull = this.failures.length >= MAX_FAILURES;
    this.hasStoppedCounting ||= isFull;
    return isFull;
  }

  fail(keyword: string, parent: SchemaObject, data: unknown, details?: Partial<Failure>): false {
    this.failures?.push({ keyword, parent, data, pointer: this.pointer, ...details });
    return false;
  }

  skip(pattern: string): void {
    if (!this.skippedPatterns.has(pattern)) {
      this.skippedPatterns.set(pattern, this.pointer);
    }
  }

  /** Applies `step` to a part of the current value. */
  below(key: string | number, step: Step, value: unknown): boolean {
    this.path.push(key);
    const isValid = step(value, this, undefined);
    this.path.pop();
    return isValid;
  }

  /** Applies `step`, and puts its failures in `failures` if that is given. They are not this run's. */
  apart(step: Step, value: unknown, evaluated?: Evaluated, failures?: Failure[]): boolean {
    const outer = this.failures;
    this.failures = failures;
    const isValid = step(value, this, evaluated);
    this.failures = outer;
    return isValid;
  }

  /** Whether `test` holds for every item. It goes on after a failure while failures are being counted. */
  every<T>(items: readonly T[], test: (item: T, index: number) => boolean): boolean {
    let isValid = true;
    for (let index = 0; index < items.length; index++) {
      if (test(items[index] as T, index)) {
        continue;
      }

      isValid = false;
      if (this.isDone) {
        break;
      }
    }

    return isValid;
  }
}
