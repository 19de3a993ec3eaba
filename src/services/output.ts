/**
 * The one way in which `scan`, `report` and `validate` deliver what `--output` asks for: the choice
 * of a format, the clash with `--json`, the guard for inputs, gzip, and the files to hide from a walk.
 */
import { statSync, type BigIntStats } from 'node:fs';
import { extname } from 'node:path';
import { OutputIsInput, UsageError } from '../errors.js';
import { createBufferedWriter } from '../files/buffered-writer.js';
import { extensionsOf } from '../files/extensions.js';
import type { Context, ValueSource } from '../sdk/context.js';
import type { OutputFile } from '../sdk/parameters/file-types.js';
import { FILE_DISPLAY, type Display } from '../text/display.js';
import { quote } from '../text/escape.js';
import { listOf } from '../text/suggest.js';

export interface OutputFormat {
  readonly name: string;
  readonly extensions?: readonly string[] | undefined;
}

export interface OutputRequest<Format extends OutputFormat> {
  /** The value of `--output`. */
  readonly output: OutputFile | undefined;
  /** The first is the default, and the one called `json` is what `--json` prints. */
  readonly formats: readonly Format[];
  /** The value of `--format`, wherever it came from. */
  readonly format: string | undefined;
}

export interface Output<Format extends OutputFormat> {
  readonly format: Format;
  /** Undefined for stdout. */
  readonly path: string | undefined;
  readonly display: Display;
  /** The real paths of the files that are being written, which no walk may see. */
  readonly hidden: readonly string[];
  /** Throws if `path` is the output. For inputs that are found only as the work goes. */
  readonly guard: (path: string | Buffer) => void;
  readonly write: (data: string | Uint8Array) => Promise<void>;
  /** Puts the file in place. */
  close(): Promise<void>;
}

/** The format with the longest extension that `path` ends in, with or without `.gz` after it. */
export function formatByExtension<Format extends OutputFormat>(
  formats: readonly Format[],
  path: string,
): Format | undefined {
  const name = withoutGzip(path);
  const claims = formats.flatMap((format) =>
    (extensionsOf(format) ?? [])
      .filter((extension) => name.endsWith(extension))
      .map(({ length }) => ({ format, length })),
  );
  return claims.sort((a, b) => b.length - a.length)[0]?.format;
}

function withoutGzip(path: string): string {
  return path.toLowerCase().replace(/\.gz$/, '');
}

function findFormat<Format extends OutputFormat>(
  formats: readonly Format[],
  name: string | undefined,
): Format | undefined {
  return formats.find((known) => known.name === name);
}

/** Where a flag's value came from. `scan` has no `--format`. */
function sourceKind(flag: string, context: Context): ValueSource['kind'] {
  const hasFlag = context.command.flags.some(({ name }) => name === flag);
  return (hasFlag ? context.source(flag)?.kind : undefined) ?? 'default';
}

function chooseForStdout<Format extends OutputFormat>(
  { formats, format }: OutputRequest<Format>,
  fallback: Format,
  context: Context,
): Format {
  const { json } = context.terminal;
  const isTyped = sourceKind('format', context) === 'flag';
  const chosen = findFormat(formats, json && !isTyped ? 'json' : format) ?? fallback;
  if (!json || chosen.name === 'json') {
    return chosen;
  }

  const other = isTyped ? `--format ${chosen.name}` : '"--output -"';
  throw new UsageError(`--json cannot be used with ${other}: both need all of stdout`, {
    hint: 'add --output FILE, or leave one of them out',
  });
}

/** What was typed beats what was configured, and that beats a default. */
function chooseForFile<Format extends OutputFormat>(
  path: string,
  { formats, format }: OutputRequest<Format>,
  fallback: Format,
  context: Context,
): Format {
  const formatSource = sourceKind('format', context);
  const beatsExtension =
    formatSource === 'flag' ||
    (formatSource !== 'default' && sourceKind('output', context) !== 'flag');
  const chosen =
    (beatsExtension ? undefined : formatByExtension(formats, path)) ?? findFormat(formats, format);
  if (chosen) {
    return chosen;
  }
  if (extname(withoutGzip(path)) === '') {
    return (context.terminal.json ? findFormat(formats, 'json') : undefined) ?? fallback;
  }

  const known = formats.flatMap((one) => extensionsOf(one) ?? []);
  throw new UsageError(`cannot tell a format from the name ${quote(path)}`, {
    hint: `add --format, or end the name in ${listOf(known)}`,
  });
}

function chooseFormat<Format extends OutputFormat>(
  request: OutputRequest<Format>,
  context: Context,
): Format {
  const { formats, output } = request;
  const [fallback] = formats;
  if (!fallback) {
    throw new TypeError('an output needs a format');
  }
  return output === undefined || output.path === '-'
    ? chooseForStdout(request, fallback, context)
    : chooseForFile(output.path, request, fallback, context);
}

function regularFileAt(path: string | Buffer): BigIntStats | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

/** Compares files and not names, so that no link or other spelling gets past. */
function guardOf(output: string): Output<OutputFormat>['guard'] {
  const target = regularFileAt(output);
  return (path) => {
    const input = target && regularFileAt(path === '-' ? '/dev/stdin' : path);
    if (!input || input.ino !== target.ino || input.dev !== target.dev) {
      return;
    }
    throw new OutputIsInput(`--output ${quote(output)} is one of the files being read`, {
      hint: 'choose another name',
    });
  };
}

/** Every path that a parameter names, a plugin's too, and every file that a setting came from. */
function declaredInputs(context: Context): string[] {
  const { command, values } = context;
  return [...command.args, ...command.flags].flatMap(({ name, paths }) => {
    const from = context.source(name);
    const named = paths && name !== 'output' ? [values[name]].flat() : [];
    const files = named.map((value) => (hasPath(value) ? value.path : value));
    return [
      ...files.filter((file) => typeof file === 'string'),
      ...(from?.kind === 'file' ? [from.file] : []),
    ];
  });
}

function hasPath(value: unknown): value is { readonly path: unknown } {
  return typeof value === 'object' && value !== null && 'path' in value;
}

/** Fails at once if the output cannot be had, before any long work. */
export async function openOutput<Format extends OutputFormat>(
  request: OutputRequest<Format>,
  context: Context,
): Promise<Output<Format>> {
  const { terminal } = context;
  const format = chooseFormat(request, context);
  const file = request.output?.path === '-' ? undefined : request.output;
  const guard = file ? guardOf(file.path) : () => undefined;
  if (file) {
    for (const path of declaredInputs(context)) {
      guard(path);
    }
  }

  const hidden = (await file?.open())?.paths ?? [];
  const writer = createBufferedWriter(file?.path ?? '', (data) => (file ?? terminal).write(data));
  return {
    format,
    path: file?.path,
    display: file ? FILE_DISPLAY : terminal.display,
    hidden,
    guard,
    write: writer.write,
    async close() {
      await writer.end();
      await file?.close();
    },
  };
}
