/** What each key does. */
import { quote } from 'stocktake/sdk';
import { describeSetAside } from './dialog/outcomes.js';
import { RemovalDialog } from './dialog/removal-dialog.js';
import { detailsOf, HELP, type Page } from './draw/pages.js';
import { explain, type Model } from './model.js';
import { Marks, type Choice } from './marks.js';
import type { RemovalSetting } from './removal/setting.js';
import type { Input } from './screen/input.js';
import { parentOf } from './tree/paths.js';
import { Views } from './views.js';

export interface BrowserSite {
  readonly setting: RemovalSetting;
  /** Why nothing can be removed, if nothing can. */
  readonly readOnly: string | undefined;
  readonly isOnDisk: boolean;
  readonly signal: AbortSignal;
  readonly draw: () => void;
}

const SORT_KEYS = { s: 'size', n: 'name', C: 'count', M: 'time' } as const;
const SYNONYMS: Readonly<Record<string, string>> = {
  j: 'DOWN',
  k: 'UP',
  g: 'HOME',
  G: 'END',
  l: 'ENTER',
  RIGHT: 'ENTER',
  h: 'BACKSPACE',
  LEFT: 'BACKSPACE',
};

export class Browser {
  readonly views: Views;
  readonly removal: RemovalDialog;
  readonly marks: Marks;
  readonly closed: Promise<void>;
  /** Help, details or what went wrong, over the list. */
  page: Page | undefined;
  /** How far a page or a question is scrolled. */
  scroll = 0;
  message = '';
  isSearching = false;
  /** How many rows the last frame had room for. */
  pageLength = 1;
  #close: () => void = () => undefined;
  #closesAfterRemoval = false;
  /** The keys that neither move nor sort. */
  readonly #actions: Readonly<Record<string, () => void>> = {
    ENTER: () => {
      this.#goIn();
    },
    BACKSPACE: () => {
      this.#goOut();
    },
    TAB: () => {
      this.views.switchView(1);
    },
    SHIFT_TAB: () => {
      this.views.switchView(-1);
    },
    '/': () => {
      this.#startSearch(true);
    },
    ESCAPE: () => {
      this.#startSearch(false);
    },
    a: () => {
      this.#switchMeasure();
    },
    ' ': () => {
      this.#toggleMark();
    },
    u: () => {
      this.marks.clear();
    },
    d: () => {
      this.#remove(false);
    },
    D: () => {
      this.#remove(true);
    },
    i: () => {
      this.#open(this.views.row && detailsOf(this.views.row, this.model));
    },
    r: () => {
      this.#rescan();
    },
    '?': () => {
      this.#open(HELP);
    },
    q: () => {
      this.#close();
    },
  };

  constructor(
    readonly model: Model,
    readonly site: BrowserSite,
  ) {
    this.views = new Views(model, site.setting, site.isOnDisk);
    this.marks = new Marks(model);
    this.closed = new Promise((resolve) => (this.#close = resolve));
    this.removal = new RemovalDialog(model, { ...site, onEnd: this.#afterRemoval.bind(this) });
  }

  /** What an unfinished removal has left, if anything. */
  findSetAside(): Page | undefined {
    const { model, site } = this;
    return model.source.folder === undefined ? undefined : describeSetAside(model, site.setting);
  }

  /** Call when the first scan has ended. */
  showSetAside(): void {
    this.#open(this.findSetAside() ?? this.page);
    this.site.draw();
  }

  take(input: Input): void {
    const { stage } = this.removal;
    if (stage) {
      const keys = 'keys' in input ? input.keys : [];
      for (const key of keys) {
        this.scroll += key.length > 1 ? (this.#stepOf(key) ?? 0) : 0;
      }

      this.#closesAfterRemoval ||= stage.name === 'removing' && keys.join() === 'q';
      this.removal.take(input);
    } else if ('paste' in input) {
      if (this.isSearching) {
        this.views.search(this.views.listing.query + input.paste.trim());
      }
    } else {
      // What follows the key that starts a removal was typed ahead.
      for (const key of input.keys) {
        if (!this.removal.stage) {
          this.#press(key);
        }
      }
    }
  }

  #stepOf(key: string): number | undefined {
    const page = this.pageLength;
    return { UP: -1, DOWN: 1, PAGE_UP: -page, PAGE_DOWN: page, HOME: -1e9, END: 1e9 }[key];
  }

  #press(pressed: string): void {
    const { views } = this;
    this.message = '';
    if (this.isSearching && this.#edit(pressed)) {
      return;
    }

    const key = SYNONYMS[pressed] ?? pressed;
    const step = this.#stepOf(key);
    if (this.page) {
      if (step === undefined) {
        this.page = undefined;
      }

      this.scroll += step ?? 0;
    } else if (step !== undefined) {
      views.move(step);
    } else if (key in SORT_KEYS) {
      views.sortBy(SORT_KEYS[key as keyof typeof SORT_KEYS]);
    } else {
      this.#actions[key]?.();
    }
  }

  /** Whether the key was part of the search. */
  #edit(key: string): boolean {
    const { views } = this;
    const characters = Array.from(views.listing.query);
    if (Array.from(key).length === 1) {
      views.search(characters.join('') + key);
    } else if (key === 'BACKSPACE') {
      views.search(characters.slice(0, -1).join(''));
    } else {
      if (key === 'ESCAPE') {
        views.search('');
      }

      this.isSearching = false;
      return key === 'ESCAPE' || key === 'ENTER';
    }
    return true;
  }

  #startSearch(isSearching: boolean): void {
    this.views.search('');
    this.isSearching = isSearching;
  }

  #switchMeasure(): void {
    const { listing } = this.views;
    if (this.model.holdsDisk) {
      this.views.listing = { ...listing, isOnDisk: !listing.isOnDisk };
    } else {
      this.message = 'This source does not say what room it takes on disk.';
    }
  }

  #goOut(): void {
    const { name, folder } = this.views;
    if (name === 'folders' && folder) {
      this.views.show(parentOf(folder), folder);
    }
  }

  #open(page: Page | undefined): void {
    [this.page, this.scroll] = [page, 0];
  }

  /** From another view, a row is shown in its folder. */
  #goIn(): void {
    const { views, model } = this;
    const { row } = views;
    if (!row) {
      return;
    }

    let folder = views.name === 'folders' ? row.path : parentOf(row.path);
    if (views.name === 'folders' && row.type !== 'dir') {
      return;
    }

    while (folder && model.tree.find(folder) === undefined) {
      folder = parentOf(folder);
    }

    views.show(folder, views.name === 'folders' ? undefined : row.path);
  }

  /** Undefined, with a message, if the current row cannot be removed. */
  #choice(): Choice | undefined {
    const { row } = this.views;
    this.message = row?.refusal === undefined ? '' : `${row.refusal}.`;
    if (!row || this.message) {
      return undefined;
    }

    const isAmongDuplicates = this.views.name === 'duplicates';
    return { path: row.path, duplicates: isAmongDuplicates ? this.model.duplicates : undefined };
  }

  #isReadOnly(): boolean {
    if (this.site.readOnly !== undefined) {
      this.message = `Read-only: ${this.site.readOnly}.`;
    }
    return this.site.readOnly !== undefined;
  }

  #toggleMark(): void {
    if (this.#isReadOnly()) {
      return;
    }
    if (!this.marks.delete(this.views.row?.path ?? '')) {
      const choice = this.#choice();
      if (!choice) {
        return;
      }

      this.marks.add(choice);
    }

    this.views.move(1);
  }

  #remove(isForGood: boolean): void {
    if (this.#isReadOnly()) {
      return;
    }
    if (this.model.isScanning) {
      this.message = 'Wait for the scan to end. You can mark things meanwhile.';
      return;
    }

    const isAmongDuplicates = this.views.name === 'duplicates';
    if (isAmongDuplicates && this.views.loading?.state !== 'ready') {
      this.message = 'Nothing is removed from this view until the duplicates are known.';
      return;
    }

    const choices = this.marks.all.length > 0 ? this.marks.all : [this.#choice() ?? []].flat();
    if (choices.length === 0) {
      return;
    }

    this.views.move(0);
    this.scroll = 0;
    this.removal.begin(choices, isForGood, isAmongDuplicates);
  }

  #afterRemoval(summary: string, problems: readonly string[]): void {
    const lines = [...problems, ...this.#dropStaleMarks()];
    this.message = summary;
    if (lines.length > 0) {
      this.#open({ title: summary, lines, isWarning: true });
    } else if (this.#closesAfterRemoval) {
      this.#close();
    }

    this.#closesAfterRemoval = false;
  }

  /** Returns what the user must be told of that. */
  #dropStaleMarks(): string[] {
    const { model, views } = this;
    const replaced = this.marks.dropStale();
    while (views.folder && model.tree.find(views.folder) === undefined) {
      views.folder = parentOf(views.folder);
    }

    return replaced.map((path) => `${quote(path)} is now another file, and is no longer marked.`);
  }

  #rescan(): void {
    const { model, views } = this;
    if (model.source.folder === undefined) {
      this.message = 'Only a folder on the disk can be scanned again.';
    }
    if (model.source.folder === undefined || model.isScanning) {
      return;
    }

    const done = (message: string): void => {
      this.message = [message, ...this.#dropStaleMarks()].join(' ');
      this.site.draw();
    };

    model.forgetReports();
    model.refresh(views.name === 'folders' ? views.folder : '').then(
      () => {
        done('Scanned again.');
      },
      (error: unknown) => {
        done(explain(error));
      },
    );
  }
}
