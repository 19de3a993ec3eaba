/** Draws a list of folders as a tree, each under the nearest listed folder that holds it. */
import { foldersAbove } from '../../text/names.js';
import type { ReportRow } from '../report.js';

export interface Branch {
  readonly row: ReportRow;
  /** The lines that lead to it. */
  readonly prefix: string;
  /** Its path from the folder that it hangs from. */
  readonly text: string;
}

export function nested(rows: readonly ReportRow[], unicode: boolean): Branch[] {
  const [tee, elbow, rail] = unicode ? ['├ ', '└ ', '│ '] : ['+ ', '` ', '| '];
  const children = new Map(rows.map((row) => [String(row.name), [] as ReportRow[]]));
  const tops: ReportRow[] = [];
  for (const row of rows) {
    const holder = foldersAbove(String(row.name)).find((folder) => children.has(folder));
    (holder === undefined ? tops : children.get(holder))?.push(row);
  }

  const draw = (
    siblings: readonly ReportRow[],
    above: string,
    indent: string | undefined,
  ): Branch[] =>
    siblings.flatMap((row, index) => {
      const name = String(row.name);
      const isLast = index === siblings.length - 1;
      const prefix = indent === undefined ? '' : indent + (isLast ? elbow : tee);
      const inner = indent === undefined ? '' : indent + (isLast ? '  ' : rail);
      return [
        { row, prefix, text: name.slice(above.length) },
        ...draw(children.get(name) ?? [], `${name}/`, inner),
      ];
    });
  return draw(tops, '', undefined);
}
