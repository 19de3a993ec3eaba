/** How much of a finding a suppression accepts: the size that it had, or the files that it stood for. */
import { isRecord, type JsonObject } from '../json.js';
import { formatCount } from '../text/quantities.js';
import type { Finding } from './finding.js';

export type Bound = Pick<Finding, 'sizes' | 'contents'>;

type Sizes = NonNullable<Bound['sizes']>;

/** Undefined for a finding that has neither. */
export function boundOf({ sizes, contents }: Bound): Bound | undefined {
  return (sizes ?? contents) ? { sizes, contents } : undefined;
}

/** In the file, a bound is its sizes by name, and `contents`. Undefined if `json` is no bound. */
export function parseBound(json: unknown): Bound | undefined {
  if (!isRecord(json)) {
    return undefined;
  }

  const { contents = [], ...sizes } = json;
  const isSound =
    Array.isArray(contents) &&
    contents.every((name) => typeof name === 'string') &&
    Object.values(sizes).every((size) => typeof size === 'number');
  return isSound
    ? { sizes: sizes as Sizes, contents: 'contents' in json ? contents : undefined }
    : undefined;
}

export function boundToJson({ sizes, contents }: Bound): JsonObject {
  return { ...sizes, contents: contents?.toSorted() };
}

/** The least bound that accepts both. */
export function widen(one: Bound | undefined, other: Bound): Bound {
  const sizes: Record<string, number> = { ...one?.sizes };
  for (const [name, size] of Object.entries(other.sizes ?? {})) {
    sizes[name] = Math.max(size, sizes[name] ?? 0);
  }

  const contents = (one?.contents ?? other.contents) && [
    ...(one?.contents ?? []),
    ...(other.contents ?? []),
  ];
  return { sizes, contents: contents && [...new Set(contents)] };
}

/** Lowers the sizes to those that were `seen`, and drops the files that are gone. */
export function tighten(bound: Bound, seen: Bound, isGone: (name: string) => boolean): Bound {
  const sizes = Object.entries(bound.sizes ?? {}).map(
    ([name, size]) => [name, Math.min(size, seen.sizes?.[name] ?? size)] as const,
  );
  return {
    sizes: Object.fromEntries(sizes),
    contents: bound.contents?.filter((name) => !isGone(name)),
  };
}

/** What is new about a finding that is suppressed within `bound`. */
export function beyond(bound: Bound, finding: Finding): Finding[] {
  const { path, message, sizes = {}, contents = [] } = finding;
  for (const [name, size] of Object.entries(sizes)) {
    const accepted = bound.sizes?.[name] ?? 0;
    if (size > accepted) {
      return [
        {
          ...finding,
          message: `${message}; it is suppressed only up to ${formatCount(accepted)} B`,
        },
      ];
    }
  }

  const known = new Set(bound.contents);
  return contents
    .filter((name) => !known.has(name))
    .map((name) => ({ ...finding, path: `${path}/${name}`, contents: undefined }));
}
