/** Files as values: opened when first used, and closed by the host. */
import { createReadStream } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { ioError } from '../../errors.js';
import { createAppendedFile } from '../../files/appended-file.js';
import { createAtomicFile, type AtomicFile } from '../../files/atomic-file.js';
import { extensionsOf } from '../../files/extensions.js';
import { quote } from '../../text/escape.js';
import type { Context } from '../context.js';
import { pathType } from './path-type.js';
import { contradiction, type ValueType } from './value-types.js';

export interface FileOptions {
  /** For text. UTF-8 by default. */
  readonly encoding?: BufferEncoding;
  /** The extensions that completion should offer. */
  readonly extensions?: readonly string[];
  /** @deprecated Another name for `extensions`. */
  readonly endings?: readonly string[];
}

export interface OutputFileOptions extends FileOptions {
  /** Add to the file instead of replacing it. What is written is held, and added in one piece if the command succeeds. */
  readonly append?: boolean;
}

export interface InputFile {
  /** `-` for stdin. */
  readonly path: string;
  chunks(): AsyncIterable<Buffer>;
  bytes(): Promise<Buffer>;
  /** Without its byte order mark. */
  text(): Promise<string>;
  /** One at a time as they arrive, without their `\n` or `\r\n`. */
  lines(): AsyncIterable<string>;
}

/** What is written takes the place of the old file only when the command succeeds. */
export interface OutputFile {
  /** `-` for stdout. */
  readonly path: string;
  /**
   * Opens it ahead of the first write, to fail before long work rather than after. `paths` are the
   * real paths of the file and of its temporary file, which a walk of the folder should pass over.
   */
  open(): Promise<{
    readonly temporaryName: string | undefined;
    readonly paths: readonly string[];
  }>;
  write(data: string | Uint8Array): Promise<void>;
  /** Puts it in place now, rather than when the command ends. */
  close(): Promise<void>;
}

const CHUNK_BYTES = 256 * 1024;

export function inputFile(path: string, context: Context, encoding?: BufferEncoding): InputFile {
  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      if (path === '-') {
        yield* context.terminal.stdin();
        return;
      }

      const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES, signal: context.signal });
      context.onClose(() => void stream.destroy());
      yield* stream as AsyncIterable<Buffer>;
    } catch (error) {
      context.signal.throwIfAborted();
      throw ioError(`read ${path === '-' ? 'stdin' : quote(path)}`, error);
    }
  }

  async function readAll(): Promise<Buffer> {
    const parts: Buffer[] = [];
    for await (const chunk of chunks()) {
      parts.push(chunk);
    }

    return Buffer.concat(parts);
  }

  let content: Promise<Buffer> | undefined;
  const bytes = (): Promise<Buffer> => (content ??= readAll());
  const text = async (): Promise<string> =>
    (await bytes()).toString(encoding).replace(/^\ufeff/, '');
  async function* lines(): AsyncGenerator<string> {
    const decoder = new StringDecoder(encoding);
    let [rest, isFirst] = ['', true];
    for await (const chunk of content ? [await content] : chunks()) {
      const decoded = decoder.write(chunk);
      const [first = '', ...others] = (isFirst ? decoded.replace(/^\ufeff/, '') : decoded).split(
        '\n',
      );
      isFirst &&= decoded === '';
      const whole = [rest + first, ...others];
      rest = whole.pop() ?? '';
      for (const line of whole) {
        yield line.endsWith('\r') ? line.slice(0, -1) : line;
      }
    }

    rest += decoder.end();
    if (rest !== '') {
      yield rest;
    }
  }

  return { path, chunks, bytes, text, lines };
}

function outputFile(
  path: string,
  context: Context,
  { encoding, append }: OutputFileOptions,
): OutputFile {
  const create = append ? createAppendedFile : createAtomicFile;
  const done = (): Promise<void> => Promise.resolve();
  const stdout: AtomicFile = {
    temporaryName: undefined,
    paths: [],
    write: (data) => context.terminal.write(data),
    commit: done,
    discard: done,
  };
  let opened: Promise<AtomicFile> | undefined;
  let closed: Promise<void> | undefined;
  // Writes that nobody waited for still land in order, and a failed one still stops the commit.
  let written = done();

  const open = (): Promise<AtomicFile> =>
    (opened ??= path === '-' ? Promise.resolve(stdout) : create(path, context.signal));
  const close = (): Promise<void> => (closed ??= written.then(async () => (await open()).commit()));

  context.onClose(async (succeeded) => {
    const file = await opened?.catch(() => undefined);
    try {
      if (succeeded && opened) {
        await close();
      }
    } finally {
      await file?.discard();
    }
  });
  return {
    path,
    open,
    close,
    write(data) {
      const file = open();
      const bytes = typeof data === 'string' && encoding ? Buffer.from(data, encoding) : data;
      written = Promise.all([file, written]).then(([target]) => target.write(bytes));
      return written;
    },
  };
}

function fileType<T>(
  options: FileOptions,
  writes: boolean,
  create: (path: string, context: Context) => T,
): ValueType<T> {
  const { encoding } = options;
  if (encoding !== undefined && !Buffer.isEncoding(encoding)) {
    contradiction(`${quote(encoding)} is not an encoding`);
  }

  const extensions = extensionsOf(options);
  const path = pathType({ exists: !writes, folder: false, dash: true, extensions });
  return {
    ...path,
    writes,
    parse: async (text, context) => create(await path.parse(text, context), context),
  };
}

export function inputFileType(options: FileOptions = {}): ValueType<InputFile> {
  return fileType(options, false, (path, context) => inputFile(path, context, options.encoding));
}

export function outputFileType(options: OutputFileOptions = {}): ValueType<OutputFile> {
  return fileType(options, true, (path, context) => outputFile(path, context, options));
}
