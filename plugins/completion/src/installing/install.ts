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

interface RawText {
  readonly text: string;
  readonly encoding: 'latin1' | 'utf16le';
}

const [BEGIN, END] = ['# >>> stocktake completion >>>', '# <<< stocktake completion <<<'];
const BLOCK = new RegExp(`${BEGIN}\\r?\\n[^]*?${END}(\\r?\\n)?`);
const SIGNATURE = '# Tab completion for stocktake.';

/** A start-up file keeps its bytes, whatever their encoding. Windows PowerShell saves UTF-16. */
function readRaw(path: string): RawText {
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

function lacksFinalBreak(text: string): boolean {
  return /[^\n]$/.test(text);
}

/** Notes how things stand before the first install. `files` are all that it will write. */
function createReceipt(
  place: Place,
  files: readonly string[],
  oldScript: string,
  startUpText: string,
): Receipt {
  const { startUp } = place;
  const newFiles = startUp && !existsSync(startUp.file) ? [startUp.file] : [];
  return {
    place,
    replaced: oldScript === '' || oldScript.includes(SIGNATURE) ? undefined : oldScript,
    created: [...new Set([...newFiles, ...files.flatMap(missingAbove)])],
    addedBreak: lacksFinalBreak(startUpText) && !BLOCK.test(startUpText),
  };
}

function appendBlock({ text, encoding }: RawText, lines: readonly string[]): Buffer {
  const lineBreak = text.includes('\r\n') ? '\r\n' : '\n';
  const added =
    (lacksFinalBreak(text) ? lineBreak : '') + [BEGIN, ...lines, END, ''].join(lineBreak);
  return Buffer.concat([
    Buffer.from(text, encoding),
    Buffer.from(added, encoding === 'latin1' ? 'utf8' : 'utf16le'),
  ]);
}

export function install(shell: Shell, context: Context): Promise<Change[]> {
  return explained('install completion', async () => {
    const earlier = readReceipt(shell, context);
    const place = earlier?.place ?? placeFor(shell, context);
    const { script, startUp } = place;
    const oldScript = readRaw(script).text;
    const oldStartUp = readRaw(startUp?.file ?? '');
    const files = [receiptPath(shell, context), script, ...(startUp ? [startUp.file] : [])];
    const receipt = earlier ?? createReceipt(place, files, oldScript, oldStartUp.text);

    for (const file of files) {
      mkdirSync(dirname(file), { recursive: true });
    }

    await writeFileAtomically(receiptPath(shell, context), JSON.stringify(receipt, undefined, 2));

    const changes: Change[] = [];
    if (oldScript !== scriptFor(shell)) {
      await writeFileAtomically(script, scriptFor(shell));
      changes.push({ action: 'wrote', path: script });
    }
    if (startUp && !BLOCK.test(oldStartUp.text)) {
      await writeFileAtomically(startUp.file, appendBlock(oldStartUp, startUp.lines));
      changes.push({ action: 'edited', path: startUp.file });
    }
    return changes;
  });
}

async function restoreStartUp({ place, created, addedBreak }: Receipt): Promise<Change[]> {
  if (!place.startUp) {
    return [];
  }

  const path = place.startUp.file;
  const { text, encoding } = readRaw(path);
  const block = BLOCK.exec(text);
  if (!block) {
    return [];
  }

  const before = text.slice(0, block.index);
  const after = text.slice(block.index + block[0].length);
  const rest = addedBreak && after === '' ? before.replace(/\r?\n$/, '') : before + after;
  if (rest === '' && created.includes(path)) {
    rmSync(path);
    return [{ action: 'removed', path }];
  }

  await writeFileAtomically(path, Buffer.from(rest, encoding));
  return [{ action: 'restored', path }];
}

async function restoreScript({ place, replaced }: Receipt): Promise<Change[]> {
  const path = place.script;
  if (!readRaw(path).text.includes(SIGNATURE)) {
    return [];
  }
  if (replaced === undefined) {
    rmSync(path);
    return [{ action: 'removed', path }];
  }

  await writeFileAtomically(path, Buffer.from(replaced, 'latin1'));
  return [{ action: 'restored', path }];
}

export function uninstall(shell: Shell, context: Context): Promise<Change[]> {
  return explained('remove completion', async () => {
    const receipt: Receipt = readReceipt(shell, context) ?? {
      place: placeFor(shell, context),
      created: [],
      replaced: undefined,
      addedBreak: false,
    };
    const changes = [...(await restoreStartUp(receipt)), ...(await restoreScript(receipt))];

    rmSync(receiptPath(shell, context), { force: true });
    for (const folder of receipt.created.toSorted((a, b) => b.length - a.length)) {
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
