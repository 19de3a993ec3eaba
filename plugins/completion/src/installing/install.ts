/** Installs a shell's script, and keeps a record from which every change can be undone exactly. */
import { existsSync, mkdirSync, readFileSync, rmSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StocktakeError, writeFileAtomically, type Context } from 'stocktake/sdk';
import { scriptFor, type Shell } from '../shells.js';
import { placeFor, type Place } from './places.js';

export interface Change {
  readonly action: 'wrote' | 'edited' | 'removed' | 'restored';
  readonly path: string;
}

interface Receipt {
  readonly place: Place;
  /** Somebody else's script that was in that place. */
  readonly replaced: string | undefined;
  /** The folders, and the start-up file, that were not there before. */
  readonly created: readonly string[];
  /** The start-up file did not end in a line break. */
  readonly addedBreak: boolean;
}

const [BEGIN, END] = ['# >>> stocktake completion >>>', '# <<< stocktake completion <<<'];
const BLOCK = new RegExp(`${BEGIN}\\r?\\n[^]*?${END}(\\r?\\n)?`);
const SIGNATURE = '# Tab completion for stocktake.';

/** A start-up file keeps its bytes, whatever their encoding. Windows PowerShell saves UTF-16. */
function readRaw(path: string): { text: string; encoding: 'latin1' | 'utf16le' } {
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'latin1';
  return { text: bytes.toString(encoding), encoding };
}

function receiptPath(shell: Shell, { host }: Context): string {
  return join(host.folders.data, `completion-${shell}.json`);
}

function readReceipt(shell: Shell, context: Context): Receipt | undefined {
  try {
    const receipt = JSON.parse(readFileSync(receiptPath(shell, context), 'utf8')) as Receipt;
    return typeof receipt.place.script === 'string' && Array.isArray(receipt.created)
      ? receipt
      : undefined;
  } catch {
    return undefined;
  }
}

export function isInstalled(shell: Shell, context: Context): boolean {
  return readReceipt(shell, context) !== undefined;
}

function missingAbove(path: string): string[] {
  return existsSync(dirname(path)) ? [] : [dirname(path), ...missingAbove(dirname(path))];
}

async function explained<T>(attempt: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error) || !('syscall' in error)) {
      throw error;
    }
    throw new StocktakeError(`cannot ${attempt}: ${error.message}`, {
      hint: 'check the permissions; "stocktake autocomplete script" prints the script for you to place',
      cause: error,
    });
  }
}

export function install(shell: Shell, context: Context): Promise<Change[]> {
  return explained('install completion', async () => {
    const earlier = readReceipt(shell, context);
    const place = earlier?.place ?? placeFor(shell, context);
    const { script, startUp } = place;
    const [old, start] = [readRaw(script).text, readRaw(startUp?.file ?? '')];
    const files = [receiptPath(shell, context), script, ...(startUp ? [startUp.file] : [])];
    const receipt: Receipt = earlier ?? {
      place,
      replaced: old === '' || old.includes(SIGNATURE) ? undefined : old,
      created: [
        ...new Set([
          ...(startUp && !existsSync(startUp.file) ? [startUp.file] : []),
          ...files.flatMap(missingAbove),
        ]),
      ],
      addedBreak: /[^\n]$/.test(start.text) && !BLOCK.test(start.text),
    };
    for (const file of files) {
      mkdirSync(dirname(file), { recursive: true });
    }

    await writeFileAtomically(receiptPath(shell, context), JSON.stringify(receipt, undefined, 2));

    const changes: Change[] = [];
    if (old !== scriptFor(shell)) {
      await writeFileAtomically(script, scriptFor(shell));
      changes.push({ action: 'wrote', path: script });
    }
    if (startUp && !BLOCK.test(start.text)) {
      const lineBreak = start.text.includes('\r\n') ? '\r\n' : '\n';
      const added =
        (/[^\n]$/.test(start.text) ? lineBreak : '') +
        [BEGIN, ...startUp.lines, END, ''].join(lineBreak);
      await writeFileAtomically(
        startUp.file,
        Buffer.concat([
          Buffer.from(start.text, start.encoding),
          Buffer.from(added, start.encoding === 'latin1' ? 'utf8' : 'utf16le'),
        ]),
      );
      changes.push({ action: 'edited', path: startUp.file });
    }
    return changes;
  });
}

export function uninstall(shell: Shell, context: Context): Promise<Change[]> {
  return explained('remove completion', async () => {
    const { place, replaced, created, addedBreak } = readReceipt(shell, context) ?? {
      place: placeFor(shell, context),
      created: [] as string[],
      replaced: undefined,
      addedBreak: false,
    };
    const { script, startUp } = place;
    const changes: Change[] = [];
    const { text, encoding } = readRaw(startUp?.file ?? '');
    const block = BLOCK.exec(text);
    if (startUp && block) {
      const [before, after] = [
        text.slice(0, block.index),
        text.slice(block.index + block[0].length),
      ];
      const rest = addedBreak && after === '' ? before.replace(/\r?\n$/, '') : before + after;
      const isOurs = rest === '' && created.includes(startUp.file);
      if (isOurs) {
        rmSync(startUp.file);
      } else {
        await writeFileAtomically(startUp.file, Buffer.from(rest, encoding));
      }

      changes.push({ action: isOurs ? 'removed' : 'restored', path: startUp.file });
    }
    if (readRaw(script).text.includes(SIGNATURE)) {
      if (replaced === undefined) {
        rmSync(script);
      } else {
        await writeFileAtomically(script, Buffer.from(replaced, 'latin1'));
      }

      changes.push({ action: replaced === undefined ? 'removed' : 'restored', path: script });
    }

    rmSync(receiptPath(shell, context), { force: true });
    for (const folder of created.toSorted((a, b) => b.length - a.length)) {
      try {
        rmdirSync(folder);
      } catch {
        // Something else has been put in it since.
      }
    }

    return changes;
  });
}

export function reportChanges(changes: readonly Change[], { terminal }: Context): void {
  for (const { action, path } of changes) {
    terminal.status('success', `${action.charAt(0).toUpperCase()}${action.slice(1)} ${path}`);
  }
}
