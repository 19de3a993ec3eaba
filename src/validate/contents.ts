/** Checks the contents of files, a batch at a time. */
import { fileURLToPath } from 'node:url';
import type { Document, DocumentFormat, Parser } from '../documents/document.js';
import { parserFor } from '../documents/formats.js';
import {
  OutputIsInput,
  codeOf,
  ioError,
  isStocktakeError,
  type StocktakeError,
} from '../errors.js';
import { displayPath } from '../files/paths.js';
import { quote } from '../text/escape.js';
import { FileCheck, type FileToCheck } from './file-check.js';
import type { Finding } from './finding.js';
import type { Globs } from './globs.js';
import { TIMEOUT_SECONDS, guardedEach, type Guard } from './guard.js';
import type { Checker } from './schemas/compile.js';
import { SchemaLibrary, type SchemaChoice, type SchemaOptions } from './schemas/library.js';
import { NotCached } from './schemas/loader.js';

export interface ContentOptions extends SchemaOptions {
  readonly skipRules?: readonly string[] | undefined;
  /** Takes over Ctrl+C while a file is being parsed, and rejects if it comes. */
  readonly interruptible?: boolean | undefined;
}

const BATCH = { files: 256, bytes: 4_000_000 };
/** On top of `TIMEOUT_SECONDS`, a file gets a second for each this many bytes. */
const SLOWEST_BYTES_A_SECOND = 250_000;

function displayed(url: string): string {
  return url.startsWith('file:') ? displayPath(fileURLToPath(url), '.') : url;
}

export class Contents {
  readonly findings: Finding[] = [];
  readonly counts = { filesChecked: 0, filesWithSchema: 0, filesLackingSchema: 0 };
  #waiting: FileCheck[] = [];
  #waitingBytes = 0;
  readonly #parsers = new Map<DocumentFormat, Parser>();
  readonly #library: SchemaLibrary;
  readonly #skipped: ReadonlySet<string>;
  readonly #blamed = new Set<unknown>();

  constructor(
    private readonly options: ContentOptions,
    globs: Globs,
    private readonly fail: (error: StocktakeError) => void,
  ) {
    this.#library = new SchemaLibrary(options, globs);
    this.#skipped = new Set(options.skipRules);
  }

  async add(file: FileToCheck): Promise<void> {
    if (!this.#parsers.has(file.format))
      this.#parsers.set(file.format, await parserFor(file.format));
    this.#waitingBytes += file.size;
    if (
      this.#waiting.push(new FileCheck(file, this.#skipped)) >= BATCH.files ||
      this.#waitingBytes > BATCH.bytes
    )
      await this.flush();
  }

  async flush(): Promise<void> {
    const checks = this.#waiting;
    [this.#waiting, this.#waitingBytes] = [[], 0];
    this.#each(checks, 'parsing it took too long', (check, parser) => {
      check.parse(parser);
      this.counts.filesChecked++;
    });
    if (!this.#skipped.has('schema')) for (const check of checks) await this.#findSchemas(check);
    const withSchema = checks.filter(({ documents }) => documents.some(({ checker }) => checker));
    this.counts.filesWithSchema += withSchema.length;
    this.#each(
      withSchema,
      'its schema took too long, probably over a pattern that backtracks',
      (check, parser) => {
        check.validate(parser);
      },
    );
    for (const check of checks) this.findings.push(...check.findings);
    await new Promise(setImmediate);
    this.options.signal?.throwIfAborted();
  }

  #each(
    checks: readonly FileCheck[],
    slowness: string,
    work: (check: FileCheck, parser: Parser) => void,
  ): void {
    const seconds = ({ file }: FileCheck): number =>
      TIMEOUT_SECONDS + Math.floor(file.size / SLOWEST_BYTES_A_SECOND);
    const guard: Guard<FileCheck> = {
      interruptible: this.options.interruptible ?? false,
      seconds,
      onTimeout(check) {
        check.report(
          'limit',
          'error',
          `${slowness}: the limit for a file of this size is ${String(seconds(check))} seconds`,
        );
      },
    };
    const attempt = (check: FileCheck): void => {
      try {
        const parser = this.#parsers.get(check.file.format);
        if (parser) work(check, parser);
      } catch (error) {
        if (error instanceof RangeError)
          check.report(
            'limit',
            'error',
            'it nests too deeply to be checked, or its schema refers to itself in a loop',
          );
        else if (codeOf(error) === undefined) throw error;
        else if (codeOf(error) !== 'ENOENT')
          this.fail(ioError(`read ${quote(check.file.path)}`, error));
      }
    };
    guardedEach(checks, attempt, guard);
  }

  async #findSchemas(check: FileCheck): Promise<void> {
    let isLacking = false;
    for (const item of check.documents) {
      let choice: SchemaChoice | undefined;
      try {
        choice = await this.#library.choose(check.file, item.document.schema);
        if (choice)
          this.options.onDebug?.(`${check.file.path} has the schema ${displayed(choice.url)}`);
        const checker: Checker | undefined = choice && (await this.#library.checker(choice));
        Object.assign(item, { checker, namesSchema: item.document.schema !== undefined });
      } catch (error) {
        this.options.signal?.throwIfAborted();
        if (error instanceof OutputIsInput) throw error;
        if (error instanceof NotCached) isLacking ||= /^https?:/.test(error.message);
        else await this.#blame(error, check, choice?.isOwn ? item.document.schema : undefined);
      }
    }
    if (isLacking) this.counts.filesLackingSchema++;
  }

  /** A schema's trouble is reported once, however many files use it. */
  async #blame(error: unknown, check: FileCheck, own: Document['schema']): Promise<void> {
    if (isStocktakeError(error) && own && error.code !== 'fetch_failed') {
      // Schemas that come with packages are not there until those are installed.
      const severity = own.location.includes('node_modules/') ? 'warning' : 'error';
      check.report(
        'schema',
        severity,
        error.message.replace(/".*"/, () => quote(own.location)),
        own.at(),
      );
      return;
    }
    if (this.#blamed.has(error)) return;
    this.#blamed.add(error);
    if (isStocktakeError(error)) {
      this.fail(error);
      return;
    }
    const { BrokenSchema } = await import('./schemas/compile.js');
    if (!(error instanceof BrokenSchema)) throw error;
    const { schema, at, message } = error;
    this.findings.push({
      ...{
        path: displayed(schema.url),
        line: at?.line ?? 1,
        column: at?.column ?? 1,
        severity: 'error',
        rule: 'schema',
      },
      message: `this schema is broken, so ${check.file.path} was not checked against it: ${message}`,
    });
  }
}
