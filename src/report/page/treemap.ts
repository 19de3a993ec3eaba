/** Draws a folder as nested tiles, going as deep as there is room to read. */
import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { element } from './dom.js';
import { descriptionOf, figureOf, foldedItem, type Item } from './items.js';

export interface Drawing {
  areaOf(item: Item): number;
  colorOf(item: Item): string;
  isFaded(item: Item): boolean;
}

const HEADING = 20;
const INSET = 3;
const MAX_LEVELS = 4;
const MIN_PIXELS = 110;
/** The room that a folder needs to show its contents, and a tile to show its name. */
const TO_OPEN = { width: 84, height: 62 };
const TO_LABEL = { width: 48, height: 20 };

/** The item behind each tile. */
export const itemsOfTiles = new WeakMap<Element, Item>();

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** What would be specks becomes one tile. */
function withoutSpecks(folder: Item, { width, height }: Box, drawing: Drawing): readonly Item[] {
  const least = (drawing.areaOf(folder) * MIN_PIXELS) / (width * height);
  const specks = new Set(folder.children.filter((child) => drawing.areaOf(child) < least));
  if (specks.size < 2) {
    return folder.children;
  }
  return [
    ...folder.children.filter((child) => !specks.has(child)),
    foldedItem([...specks], folder),
  ];
}

function layOut(folder: Item, within: Box, gap: number, drawing: Drawing): [Item, Box][] {
  const items = withoutSpecks(folder, within, drawing);
  const root = hierarchy<Item | undefined>(undefined, (item) =>
    item ? undefined : items.filter((child) => drawing.areaOf(child) > 0),
  )
    .sum((item) => (item ? drawing.areaOf(item) : 0))
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  const laidOut = treemap<Item | undefined>()
    .tile(treemapSquarify.ratio(1.25))
    .size([within.width, within.height])
    .paddingInner(gap)
    .round(true)(root);
  return (laidOut.children ?? []).flatMap(({ data, x0, y0, x1, y1 }): [Item, Box][] => {
    const box = { left: within.left + x0, top: within.top + y0, width: x1 - x0, height: y1 - y0 };
    return data && box.width >= 1 && box.height >= 1 ? [[data, box]] : [];
  });
}

/** A chain of folders that each hold only the next is one tile. */
function endOfChain(item: Item): Item {
  const [only, other] = item.children;
  return only && !other && only.children.length > 0 ? endOfChain(only) : item;
}

function tileOf(first: Item, box: Box, level: number, drawing: Drawing): HTMLElement {
  const item = endOfChain(first);
  const { width, height } = box;
  const opens =
    item.children.length > 0 &&
    level < MAX_LEVELS &&
    width >= TO_OPEN.width &&
    height >= TO_OPEN.height;
  const classes = {
    tile: true,
    open: opens,
    zooms: item.children.length > 0,
    folded: item.node.folded,
    faded: drawing.isFaded(item),
  };
  const tile = element(
    'div',
    Object.entries(classes)
      .flatMap(([name, isOn]) => (isOn ? name : []))
      .join(' '),
  );
  for (const [property, pixels] of Object.entries(box)) {
    tile.style.setProperty(property, `${String(pixels)}px`);
  }

  itemsOfTiles.set(tile, item);

  if (width >= TO_LABEL.width && height >= TO_LABEL.height) {
    const name =
      first.label + item.path.slice(first.path.length) + (item.node.children && !opens ? '/' : '');
    const hasRoom = opens ? width > 150 : height >= 36 && width >= 62;
    tile.append(
      element(
        'div',
        'label',
        element('b', '', name),
        hasRoom ? element('span', '', figureOf(item)) : '',
      ),
    );
  }
  if (opens) {
    const inner = {
      left: INSET,
      top: HEADING,
      width: width - 2 * INSET,
      height: height - HEADING - INSET,
    };
    for (const [child, place] of layOut(item, inner, 2, drawing)) {
      tile.append(tileOf(child, place, level + 1, drawing));
    }
  } else {
    tile.style.backgroundColor = drawing.colorOf(item);
  }
  return tile;
}

export function drawTreemap(map: HTMLElement, folder: Item, drawing: Drawing): void {
  const whole = { left: 0, top: 0, width: map.clientWidth, height: map.clientHeight };
  const tiles = layOut(folder, whole, 3, drawing).map(([item, box], index) => {
    const tile = tileOf(item, box, 1, drawing);
    tile.tabIndex = index === 0 ? 0 : -1;
    tile.role = 'option';
    tile.ariaLabel = descriptionOf(item);
    return tile;
  });
  map.replaceChildren(...(tiles.length > 0 ? tiles : ['There is nothing here to draw.']));
}

/** How far `to` lies beyond `from` in a direction. Negative if it does not. */
function gapAhead(from: DOMRect, to: DOMRect, dx: number, dy: number): number {
  if (dx !== 0) {
    return dx > 0 ? to.left - from.right : from.left - to.right;
  }
  return dy > 0 ? to.top - from.bottom : from.top - to.bottom;
}

/** The nearest tile in a direction, preferring those that are in line. */
export function neighbourOf(
  tile: HTMLElement,
  [dx, dy]: readonly [number, number],
): HTMLElement | undefined {
  const from = tile.getBoundingClientRect();
  const distanceTo = (other: Element): number => {
    const to = other.getBoundingClientRect();
    const ahead = gapAhead(from, to, dx, dy);
    const aside =
      dx === 0
        ? Math.max(to.left - from.right, from.left - to.right)
        : Math.max(to.top - from.bottom, from.top - to.bottom);
    return ahead < 0 ? Infinity : ahead + 4 * Math.max(0, aside);
  };

  const others = [...(tile.parentElement?.children ?? [])].filter(
    (other): other is HTMLElement => distanceTo(other) < Infinity,
  );
  return others.sort((a, b) => distanceTo(a) - distanceTo(b))[0];
}
