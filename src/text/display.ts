import { Chalk, type ChalkInstance } from 'chalk';

/** What the place where text is going can show. */
export interface Display {
  /** Columns to lay text out in. */
  readonly width: number;
  /** Whether names are shortened to keep within `width`. In a pipe or a file they stay whole. */
  readonly clips: boolean;
  readonly unicode: boolean;
  /** A chalk that adds nothing when colour is off. */
  readonly style: ChalkInstance;
}

export const FILE_DISPLAY: Display = {
  width: 100,
  clips: false,
  unicode: true,
  style: new Chalk({ level: 0 }),
};
