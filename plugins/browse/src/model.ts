/** All that is known of the source: its tree, and the reports of the other views. */
import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Inventory, OpenedSource, Report } from 'stocktake/sdk';
import type { CopySet } from './removal/copies.js';
import { isAtOrBelow, statsAt } from './removal/disk.js';
import { groupsIn } from './rows/duplicate-rows.js';
import { isWithin } from './tree/paths.js';
import { ROOT, Tree } from './tree/tree.js';

export type ReportName = 'growth' | 'duplicates' | 'reclaimable';

export type Loading =
  | { readonly state: 'loading'; detail: string | (() => string) }
  | { readonly state: 'failed'; readonly message: string }
  | { readonly state: 'ready'; readonly report: Report };

export function explain(error: unknown): string {
  if (!(error instanceof Error)) {
    return String(error);
  }
  return 'hint' in error && typeof error.hint === 'string'
    ? `${error.message}. Hint: ${error.hint}`
    : error.message;
}

function fileTypeOf(stats: Stats): 'file' | 'symlink' | 'other' {
  if (stats.isFile()) {
    return 'file';
  }
  return stats.isSymbolicLink() ? 'symlink' : 'other';
}

export class Model {
  tree = new Tree();
  isScanning = true;
  readonly holdsDisk: boolean;
  /** The scan leaves something out. */
  readonly isFiltered: boolean;
  readonly notes: string[];
  /** Empty until their view has been opened. */
  duplicates: readonly CopySet[] = [];
  /** By path, when its latest scan began. */
  readonly #scanned = new Map([['', Date.now()]]);
  readonly #reports = new Map<string, Loading>();
  readonly #stop = new AbortController();
  #stopReports = new AbortController();

  constructor(
    readonly source: OpenedSource,
    private readonly first: Inventory,
    readonly hasLines: boolean,
    private readonly onChange: () => void,
  ) {
    this.holdsDisk = first.holds.disk !== false;
    const { exclude = [], include = [], gitignore, excludeCaches } = first.origin.filters ?? {};
    this.isFiltered = exclude.length + include.length > 0 || Boolean(gitignore || excludeCaches);
    this.notes = [...(first.origin.notes ?? [])];
  }

  /** Reads the source for the first time. */
  async start(withDuplicates: boolean): Promise<void> {
    await this.#read(ROOT, () => Promise.resolve(this.first));
    if (this.#stop.signal.aborted) {
      return;
    }
    if (this.first.ending().truncated) {
      this.notes.push('--max-files cut the scan short');
    }
    if (withDuplicates) {
      this.report('duplicates', false);
    }
  }

  stop(): void {
    this.#stop.abort();
    this.#stopReports.abort();
  }

  locationOf(path: string): string {
    return join(this.source.folder ?? '', path);
  }

  pathAt(location: string): string {
    return relative(this.locationOf(''), location).replaceAll(sep, '/');
  }

  /** Of the entries of the tree that pass a test. */
  *locationsOf(isWanted: (node: number) => boolean): Generator<string> {
    const { tree } = this;
    for (let node = ROOT + 1; node < tree.length; node++) {
      if (isWanted(node) && tree.typeOf(node) !== 'gone') {
        yield this.locationOf(tree.pathOf(node));
      }
    }
  }

  scannedAt(path: string): number {
    const above = [...this.#scanned].filter(([own]) => isWithin(path, own));
    return Math.max(...above.map(([, time]) => time));
  }

  /** Starts it if need be. Duplicates take long to find, so they are always by apparent size. */
  report(name: ReportName, isOnDisk: boolean): Loading {
    const diskUsage = isOnDisk && name === 'growth';
    const key = `${name} ${String(diskUsage)}`;
    const known = this.#reports.get(key);
    if (known) {
      return known;
    }

    const loading: Loading = { state: 'loading', detail: '' };
    let share = '';
    const update = (detail: typeof loading.detail): void => {
      loading.detail = () => (typeof detail === 'string' ? detail : detail()) + share;
      this.onChange();
    };

    const set = (done: number, total: number): void => {
      share = total > 0 ? `, ${String(Math.floor((100 * done) / total))}%` : '';
    };

    const options = { diskUsage, signal: this.#stopReports.signal, progress: { update, set } };
    const settle = (result: Loading): void => {
      if (this.#reports.get(key) === loading) {
        this.#reports.set(key, result);
        if (name === 'duplicates' && result.state === 'ready') {
          const groups = groupsIn(result.report);
          this.duplicates = groups.map(({ paths }) => paths.map((path) => this.locationOf(path)));
        }
      }

      this.onChange();
    };

    this.#reports.set(key, loading);
    (name === 'growth' ? this.source.changes(options) : this.source.view(name, options)).then(
      (report) => {
        settle({ state: 'ready', report });
      },
      (error: unknown) => {
        settle({ state: 'failed', message: explain(error) });
      },
    );
    return loading;
  }

  /** They are made again when next shown. */
  forgetReports(only?: ReportName): void {
    if (!only) {
      this.#stopReports.abort();
      this.#stopReports = new AbortController();
    }
    if ((only ?? 'duplicates') === 'duplicates') {
      this.duplicates = [];
    }

    for (const key of this.#reports.keys()) {
      if (key.startsWith(only ?? '')) {
        this.#reports.delete(key);
      }
    }
  }

  /** Brings one path into line with the disk. Returns whether it had been shown otherwise. */
  async refresh(path: string): Promise<boolean> {
    const { tree } = this;
    const node = tree.find(path);
    if (node === undefined) {
      return true;
    }

    const stats = statsAt(this.locationOf(path));
    const isFolder = tree.typeOf(node) === 'dir';
    if (!stats && node !== ROOT) {
      tree.remove(node);
    } else if (stats && stats.isDirectory() !== isFolder) {
      await this.rescan(tree.parentOf(node));
    } else if (stats && !isFolder) {
      return this.#refreshFile(node, path, stats);
    } else {
      const isNew =
        (stats?.birthtimeMs ?? 0) > this.scannedAt(path) && stats?.birthtimeMs !== stats?.ctimeMs;
      const before = this.#signatureOf(node);
      await this.rescan(node);
      return isNew || before !== this.#signatureOf(node);
    }
    return true;
  }

  /** Scans a folder that we have changed, and that may be new, if it lies in the tree. */
  async takeIn(location: string): Promise<void> {
    const { tree } = this;
    const root = this.locationOf('');
    if (!isAtOrBelow(location, root)) {
      if (isAtOrBelow(root, location)) {
        await this.rescan(ROOT);
      }
      return;
    }

    let path = '';
    for (const name of this.pathAt(location).split('/')) {
      const parent = tree.find(path) ?? ROOT;
      path = path === '' ? name : `${path}/${name}`;
      if (tree.find(path) === undefined) {
        const node = tree.addFolder(parent, name);
        await this.rescan(node);
        // If it is still empty, a filter leaves it out.
        if (tree.items.get(node) === 0) {
          tree.remove(node);
        }
        return;
      }
    }

    await this.refresh(path);
  }

  async rescan(node: number): Promise<void> {
    const under = this.tree.pathOf(node);
    this.#scanned.set(under, Date.now());
    await this.#read(node, async () => {
      const inventory = await this.source.entries({ under, signal: this.#stop.signal });
      // Nodes are never reused, so a fresh tree gives their memory back.
      if (node === ROOT) {
        this.tree = new Tree();
      }
      return inventory;
    });
  }

  async #read(node: number, open: () => Promise<Inventory>): Promise<void> {
    this.isScanning = true;
    try {
      const { entries } = await open();
      const add = this.tree.refill(node);
      let lastTurn = Date.now();
      for await (const batch of entries) {
        if (this.#stop.signal.aborted) {
          return;
        }

        for (const entry of batch) {
          add(entry);
        }

        this.onChange();
        if (Date.now() - lastTurn < 15) {
          continue;
        }

        // A source in memory would never let a key in.
        await new Promise(setImmediate);
        lastTurn = Date.now();
      }
    } catch (error) {
      if (!this.#stop.signal.aborted) {
        throw error;
      }
    } finally {
      this.isScanning = false;
      this.onChange();
    }
  }

  #refreshFile(node: number, path: string, stats: Stats): boolean {
    const { tree } = this;
    const link = tree.linkOf(node);
    const type = fileTypeOf(stats);
    const [{ size, nlink, dev, ino }, mtime] = [stats, Math.floor(stats.mtimeMs / 1000)];
    // Removing one name of a file changes the status time of the others.
    const isReplaced = (link ? stats.birthtimeMs : stats.ctimeMs) > this.scannedAt(path) + 1;
    const isSame =
      type === tree.typeOf(node) &&
      size === (link?.size ?? tree.size.get(node)) &&
      mtime === tree.mtime.get(node);
    if (isSame && !isReplaced) {
      return false;
    }

    this.#scanned.set(path, Date.now());
    const names = { inode: `${String(dev)}:${String(ino)}`, names: nlink, repeat: false };
    const disk = stats.blocks * 512 || 0;
    tree.update(node, { path, type, size, disk, mtime, link: nlink > 1 ? names : undefined });
    return true;
  }

  #signatureOf(top: number): string {
    const { tree } = this;
    const hash = createHash('sha1');
    for (const node of tree.walk(top)) {
      const isFolder = tree.typeOf(node) === 'dir';
      const size = tree.linkOf(node)?.size ?? tree.size.get(node);
      hash.update(
        [tree.nameOf(node), ...(isFolder ? [] : [size, tree.mtime.get(node)]), ''].join('/'),
      );
    }

    return hash.digest('hex');
  }
}
