/** Colours: by type for the extensions that take the most room, or by growth in a comparison. */
import { descendants, type Item } from './items.js';

export interface Palette {
  colorOf(item: Item): string;
  readonly legend: readonly (readonly [label: string, color: string])[];
}

const TYPE_COLORS = 9;
const OTHER = 'var(--other)';
const MOVED = 'var(--moved)';

function byType(root: Item): Palette {
  const room = new Map<string, number>();
  for (const { ext, size, children } of descendants(root)) {
    if (ext !== undefined && children.length === 0) {
      room.set(ext, (room.get(ext) ?? 0) + size);
    }
  }

  const largest = [...room].sort((a, b) => b[1] - a[1]).slice(0, TYPE_COLORS);
  const colors = new Map(largest.map(([ext], index) => [ext, `var(--type-${String(index)})`]));
  return {
    colorOf: ({ ext = '' }) => colors.get(ext) ?? OTHER,
    legend: [...colors, ['other', OTHER]],
  };
}

/**
 * `share` is the change as a part of the larger side, from -1 to 1. Full strength is kept for all or
 * nothing, so that what grew from very little is not taken for new.
 */
function growthColor(share: number): string {
  if (share === 0) {
    return OTHER;
  }

  const strength = Math.abs(share) === 1 ? 100 : Math.round(25 + 40 * Math.sqrt(Math.abs(share)));
  return `color-mix(in oklab, var(--${share > 0 ? 'more' : 'less'}) ${String(strength)}%, ${OTHER})`;
}

const GROWTH: Palette = {
  colorOf: ({ delta, size, node: { moved = 0 } }) =>
    moved > Math.max(Math.abs(delta), size / 2) ? MOVED : growthColor(delta / (size || 1)),
  legend: [
    ...Object.entries({ removed: -1, shrank: -0.5, same: 0, grew: 0.5, new: 1 }).map(
      ([label, share]) => [label, growthColor(share)] as const,
    ),
    ['moved', MOVED],
  ],
};

export function paletteFor(root: Item): Palette {
  return root.node.before === undefined ? byType(root) : GROWTH;
}
