/** Which view is shown, in what order, and where its cursor is. */
import type { Model, Loading } from './model.js';
import type { RemovalSetting } from './removal/setting.js';
import { duplicateRows } from './rows/duplicate-rows.js';
import { growthRows, reclaimableRows } from './rows/report-rows.js';
import { listed, type Listing, type Row, type Rows, type SortKey } from './rows/row.js';
import { NodeCache, folderRows, largestFileRows } from './rows/tree-rows.js';
import type { Tree } from './tree/tree.js';

export const VIEWS = ['folders', 'files', 'growth', 'duplicates', 'reclaimable'] as const;
export type ViewName = (typeof VIEWS)[number];

interface Cursor {
  /** The row that it stays on as the list changes. Until the user has moved, it stays at the top instead. */
  path: string | undefined;
  index: number;
  /** The first row on the screen. */
  top: number;
}

export class Views {
  name: ViewName = 'folders';
  /** The path of the folder that the first view lists. */
  folder = '';
  listing: Listing;
  readonly #cursors = new Map<ViewName, Cursor>();
  readonly #nodes = new NodeCache();
  #built: { key: string; tree: Tree; loading: Loading | undefined; rows: Rows } | undefined;

  constructor(
    private readonly model: Model,
    private readonly setting: RemovalSetting,
    isOnDisk: boolean,
  ) {
    this.listing = { sort: 'size', isReversed: false, isOnDisk, query: '' };
  }

  get cursor(): Cursor {
    const cursor = this.#cursors.get(this.name) ?? { path: undefined, index: 0, top: 0 };
    this.#cursors.set(this.name, cursor);
    return cursor;
  }

  /** Undefined in the views that need no report. */
  get loading(): Loading | undefined {
    const { name, model } = this;
    if (name === 'folders' || name === 'files') {
      return undefined;
    }
    return model.report(name, this.listing.isOnDisk);
  }

  /** Brings the cursor back onto its row, if the list has changed. */
  get rows(): Rows {
    const { tree } = this.model;
    const { loading, cursor } = this;
    const key = JSON.stringify([this.name, this.folder, this.listing, tree.version]);
    const built = this.#built;
    if (built?.key === key && built.tree === tree && built.loading === loading) {
      return built.rows;
    }

    const rows = this.#build(tree, loading);
    this.#built = { key, tree, loading, rows };
    const found = cursor.path === undefined ? -1 : rows.indexOf(cursor.path);
    cursor.index = found >= 0 ? found : Math.max(0, Math.min(cursor.index, rows.length - 1));
    return rows;
  }

  get row(): Row | undefined {
    return this.rows.at(this.cursor.index);
  }

  move(by: number): void {
    const { rows, cursor } = this;
    cursor.index = Math.max(0, Math.min(rows.length - 1, cursor.index + by));
    cursor.path = rows.at(cursor.index)?.path;
  }

  switchView(by: number): void {
    this.name = VIEWS.at((VIEWS.indexOf(this.name) + by) % VIEWS.length) ?? 'folders';
    this.search('');
  }

  /** Lists a folder, with the cursor on `path` or at the top. */
  show(folder: string, path?: string): void {
    [this.name, this.folder] = ['folders', folder];
    this.#cursors.set('folders', { path, index: 0, top: 0 });
    this.#built = undefined;
    this.search('');
  }

  /** Choosing the same order again reverses it. */
  sortBy(sort: SortKey): void {
    const { listing } = this;
    this.listing = { ...listing, sort, isReversed: sort === listing.sort && !listing.isReversed };
  }

  search(query: string): void {
    this.listing = { ...this.listing, query: query.toLowerCase() };
  }

  #build(tree: Tree, loading: Loading | undefined): Rows {
    const { name, listing } = this;
    if (name === 'folders') {
      return folderRows(tree, tree.find(this.folder), listing, this.#nodes);
    }
    if (name === 'files') {
      return largestFileRows(tree, listing, this.#nodes);
    }
    if (loading?.state !== 'ready') {
      return listed([], '');
    }
    if (name === 'growth') {
      return growthRows(loading.report, listing);
    }
    if (name === 'reclaimable') {
      return reclaimableRows(loading.report, tree, listing);
    }

    const disk = this.model.source.folder === undefined ? undefined : this.setting;
    return duplicateRows(loading.report, tree, listing, disk);
  }
}
