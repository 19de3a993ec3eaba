/** `scan --save`: writes a scan's snapshot into the history of its folder. */
import { UsageError } from '../../errors.js';
import { createBufferedWriter } from '../../files/buffered-writer.js';
import { History } from './store.js';
import type { Context } from '../../sdk/context.js';
import { isFolder } from '../stored.js';

export interface Saving {
  readonly path: string;
  /** The real paths of the files being written, which the walk must not see. */
  readonly hidden: readonly string[];
  readonly write: (data: string) => Promise<void>;
  /** Puts the snapshot in place. Without it, nothing is left. */
  close(): Promise<void>;
}

export async function beginSave(paths: readonly string[], context: Context): Promise<Saving> {
  const [folder, other] = paths;
  if (folder === undefined || other !== undefined || !isFolder(folder)) {
    throw new UsageError('--save keeps the history of one folder', {
      hint: 'run "stocktake scan FOLDER --save" for each, or keep a snapshot of these paths with --output',
    });
  }

  const file = await History.of(context.host.folders.data, folder).create(context.signal);
  context.onClose(() => file.discard());
  const [path = ''] = file.paths;
  const writer = createBufferedWriter(path, (data) => file.write(data));
  return {
    path,
    hidden: file.paths,
    write: writer.write,
    async close() {
      await writer.end();
      await file.commit();
    },
  };
}
