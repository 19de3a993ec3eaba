/** Finds the places of many paths in one pass over a text, without building a tree of all of it. */
import type { KeyPath, Place } from './document.js';

/** A value that is on the way to one of the paths. The pass sets its `place` when it meets it. */
export interface PathNode {
  readonly inside: Map<string, PathNode>;
  place?: Place;
}

export function locatePaths(paths: readonly KeyPath[], pass: (root: PathNode) => void): Place[] {
  const root: PathNode = { inside: new Map() };
  const chains = paths.map((path) => {
    let node = root;
    return path.map((step) => {
      const next = node.inside.get(String(step)) ?? { inside: new Map<string, PathNode>() };
      node.inside.set(String(step), next);
      return (node = next);
    });
  });
  pass(root);
  return chains.map(
    (chain) =>
      chain.findLast(({ place }) => place)?.place ?? root.place ?? { value: { start: 0, end: 0 } },
  );
}
