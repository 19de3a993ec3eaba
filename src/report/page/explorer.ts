/** The treemap with all that goes with it: zoom, breadcrumb, search and keys. */
import { counted } from '../../text/quantities.js';
import type { TreeNode } from '../report.js';
import { button, element, part } from './dom.js';
import { descendants, descriptionOf, itemOf, lineage, type Item } from './items.js';
import { paletteFor, type Palette } from './palette.js';
import { showListing } from './tables.js';
import { drawTreemap, itemsOfTiles, neighbourOf } from './treemap.js';

const DIRECTIONS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function itemAt(target: EventTarget | null): Item | undefined {
  const tile = target instanceof Element ? target.closest('.tile') : null;
  return tile ? itemsOfTiles.get(tile) : undefined;
}

export class Explorer {
  readonly #map = part('map');
  readonly #root: Item;
  readonly #all: Item[];
  readonly #palette: Palette;
  #folder: Item;
  #query = '';
  #area: 'size' | 'change' = 'size';

  constructor(tree: TreeNode) {
    this.#folder = this.#root = itemOf(tree);
    this.#all = descendants(this.#root);
    this.#palette = paletteFor(this.#root);
    for (const [label, color] of this.#palette.legend) {
      const swatch = element('i');
      swatch.style.background = color;
      part('legend').append(element('li', '', swatch, label));
    }

    part('area').hidden = tree.before === undefined;
    this.#listen();
    this.#followAddress();
  }

  search(query: string): void {
    this.#query = query;
    this.#draw();
  }

  zoomOut(): void {
    let { parent } = this.#folder;
    while (parent?.parent && parent.children.length === 1) {
      parent = parent.parent;
    }

    if (parent) {
      this.#zoom(parent);
    }
  }

  #listen(): void {
    const map = this.#map;
    const describe = ({ target, type }: Event): void => {
      part('detail').textContent = descriptionOf(
        (type === 'mouseleave' ? undefined : itemAt(target)) ?? this.#folder,
      );
    };

    for (const type of ['mouseover', 'focusin', 'mouseleave']) {
      map.addEventListener(type, describe);
    }

    map.addEventListener('click', ({ target }) => {
      const item = itemAt(target);
      if (item) {
        this.#zoom(item);
      }
    });
    map.addEventListener('keydown', (event) => {
      const [item, direction] = [itemAt(event.target), DIRECTIONS[event.key]];
      if (direction && event.target instanceof HTMLElement) {
        neighbourOf(event.target, direction)?.focus();
      } else if (item && (event.key === 'Enter' || event.key === ' ')) {
        this.#zoom(item);
      } else {
        return;
      }

      event.preventDefault();
    });
    part('area').addEventListener('click', () => {
      this.#area = this.#area === 'size' ? 'change' : 'size';
      part('area').ariaPressed = String(this.#area === 'change');
      this.#draw();
    });
    addEventListener('hashchange', this.#followAddress.bind(this));
    addEventListener('resize', this.#draw.bind(this));
  }

  /** The folder is in the address, so that Back works and a link can point at it. */
  #followAddress(): void {
    const isWanted = (item: Item): boolean =>
      item.children.length > 0 && `#${encodeURIComponent(item.path)}` === location.hash;
    const folder = this.#all.find(isWanted) ?? this.#root;
    if (folder !== this.#folder || !this.#map.querySelector('.tile')) {
      this.#show(folder);
    }
  }

  #zoom(item: Item): void {
    const folder = item.children.length > 0 ? item : (item.parent ?? item);
    if (folder === this.#folder) {
      return;
    }

    this.#show(folder);
    location.hash = encodeURIComponent(folder.path);
  }

  #show(folder: Item): void {
    const [left, hadFocus] = [lineage(this.#folder), this.#map.contains(document.activeElement)];
    this.#folder = folder;
    this.#draw();
    const tiles = [...this.#map.querySelectorAll<HTMLElement>(':scope > .tile')];
    if (hadFocus) {
      (
        tiles.find((tile) => left.some((item) => item === itemsOfTiles.get(tile))) ?? tiles[0]
      )?.focus({ preventScroll: true });
    }
  }

  #draw(): void {
    const [folder, query] = [this.#folder, this.#query];
    const isMatch = ({ node, path }: Item): boolean =>
      !node.folded && (query.includes('/') ? path : node.name).toLowerCase().includes(query);
    const matches = new Set(query ? this.#all.filter(isMatch) : []);
    const leadsToMatch = new Set([...matches].flatMap(lineage));
    drawTreemap(this.#map, folder, {
      areaOf: (item) => item[this.#area],
      colorOf: (item) => this.#palette.colorOf(item),
      isFaded: (item) =>
        query !== '' &&
        !leadsToMatch.has(item) &&
        !lineage(item).some((above) => matches.has(above)),
    });

    const crumbs = lineage(folder).map((item) => button(item.label, this.#zoom.bind(this, item)));
    crumbs.at(-1)?.setAttribute('aria-current', 'location');
    part('crumbs').replaceChildren(
      ...crumbs.flatMap((crumb, index) =>
        index === 0 ? [crumb] : [element('span', '', '/'), crumb],
      ),
    );
    part('detail').textContent = descriptionOf(folder);
    const listing = query
      ? {
          title: counted(matches.size, 'match', 'matches'),
          items: [...matches].sort((a, b) => b.size - a.size),
          whole: this.#root,
          byPath: true,
        }
      : {
          title: `In ${folder.path || folder.label}`,
          items: folder.children,
          whole: folder,
          byPath: false,
        };
    showListing(listing, this.#zoom.bind(this));
  }
}
