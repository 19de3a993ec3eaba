/** `history`: the saved snapshots, and the room that they take. */
import { History } from '../../sources/history/store.js';
import type { Context } from '../../sdk/context.js';
import type { Terminal } from '../../sdk/terminal.js';
import { filterFlags } from '../../snapshot/filter-flags.js';
import { formatDay, formatSpan, formatTime } from '../../text/dates.js';
import { printable } from '../../text/escape.js';
import { counted, formatCount, formatSize } from '../../text/quantities.js';
import { shellWord } from '../../text/shell.js';
import {
  bytesOf,
  historiesOf,
  originOf,
  savedJson,
  type Kept,
  type SavedJson,
} from '../../sources/history/histories.js';

export interface HistoryJson {
  readonly snapshots: readonly SavedJson[];
  readonly bytes: number;
}

const right = (header: string): { header: string; align: 'right' } => ({ header, align: 'right' });

async function showSnapshots({ history, snapshots }: Kept, context: Context): Promise<void> {
  const { terminal } = context;
  const notes: string[] = [];
  for (const saved of snapshots) {
    const origin = await originOf(saved, context);
    notes.push(origin ? filterFlags(origin.filters) : 'cannot be read');
  }

  terminal.table(
    ['Saved', right('age'), right('room'), ''],
    snapshots.map(({ time, bytes }, at) => [
      formatTime(time),
      formatSpan(Date.now() - time),
      formatSize(bytes),
      notes[at] ?? '',
    ]),
  );
  terminal.print(terminal.display.style.dim(`\nThey are in ${printable(history.folder)}`));
}

function showFolders(kept: readonly Kept[], terminal: Terminal): void {
  terminal.table(
    ['Folder', right('snapshots'), right('first'), right('last'), right('room')],
    kept.map(({ tree, snapshots }) => [
      tree,
      formatCount(snapshots.length),
      ...[0, -1].map((end) => formatDay(snapshots.at(end)?.time ?? 0)),
      formatSize(bytesOf(snapshots)),
    ]),
  );
}

export async function listHistory(
  path: string,
  all: boolean,
  context: Context,
): Promise<HistoryJson> {
  const { terminal, host } = context;
  const kept = (await historiesOf(path, all, context)).filter(
    ({ snapshots }) => snapshots.length > 0,
  );
  const every = kept.flatMap(({ snapshots }) => snapshots);
  const [first] = kept;
  if (first) {
    const title = all ? counted(kept.length, 'folder') : printable(first.tree);
    const totals = `${counted(every.length, 'snapshot')}, ${formatSize(bytesOf(every))}`;
    terminal.print(`${terminal.display.style.bold(title)}: ${totals}\n`);
    if (all) {
      showFolders(kept, terminal);
    } else {
      await showSnapshots(first, context);
    }
  } else {
    const start = `stocktake scan ${all ? 'FOLDER' : shellWord(path)} --save`;
    terminal.status('note', `No snapshot is saved. To start, run: ${start}`);
    if (History.all(host.folders.data).some((history) => history.list().length > 0)) {
      terminal.status('note', 'Other folders have some: stocktake history --all');
    }
  }
  return {
    snapshots: kept.flatMap(({ tree, snapshots }) => snapshots.map((one) => savedJson(tree, one))),
    bytes: bytesOf(every),
  };
}
