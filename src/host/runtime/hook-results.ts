/** What each of our hooks must return. A plugin written in JavaScript has no compiler to tell it. */
import type { SourceProvider } from '../../sdk/context.js';
import type { Hooks } from '../../sdk/hooks.js';

type Shape = Readonly<Record<string, string>>;

function has(value: unknown, shape: Shape): boolean {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  return Object.entries(shape).every(([key, type]) => typeof Reflect.get(value, key) === type);
}

const listOf =
  (...shapes: Shape[]) =>
  (result: unknown): boolean =>
    Array.isArray(result) && result.every((item) => shapes.some((shape) => has(item, shape)));

const recordOf =
  (fits: (value: unknown) => boolean) =>
  (result: unknown): boolean =>
    result === undefined || (has(result, {}) && Object.values(result as object).every(fits));

const EXPECTED: Record<keyof Hooks, readonly [string, (result: unknown) => boolean]> = {
  'stocktake:formats': [
    'a list of formats, each with a name and a render or export function',
    listOf({ name: 'string', render: 'function' }, { name: 'string', export: 'function' }),
  ],
  'stocktake:rules': [
    'a list of rules, each with an id and a start function',
    listOf({ id: 'string', start: 'function' }),
  ],
  'stocktake:sources': [
    'a list of objects with an open function and a prefix of two or more lower-case letters, digits or dashes',
    (result) =>
      listOf({ prefix: 'string', open: 'function' })(result) &&
      (result as SourceProvider[]).every(({ prefix }) => /^[a-z][a-z\d-]+$/.test(prefix)),
  ],
  'stocktake:schemas': [
    'a list of objects with files and a load function',
    listOf({ files: 'object', load: 'function' }),
  ],
  'stocktake:help': [
    'text, or nothing',
    (result) => result === undefined || typeof result === 'string',
  ],
  'stocktake:flags': ['an object of flags', recordOf((flag) => has(flag, { type: 'string' }))],
  'stocktake:variables': ['an object of names', recordOf((name) => typeof name === 'string')],
  'stocktake:defaults': [
    'an object of { texts, source }',
    recordOf((value) => has(value, { texts: 'object', source: 'object' })),
  ],
};

export function checkResult(event: keyof Hooks, result: unknown): void {
  const [expected, fits] = EXPECTED[event];
  if (!fits(result)) {
    throw new Error(`it must return ${expected}`);
  }
}
