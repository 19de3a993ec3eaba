/** The checking of one file: its syntax first, and then, once they are at hand, its schemas. */
import { decode } from '../documents/decode.js';
import {
  isFinding,
  type Document,
  type DocumentFormat,
  type Extent,
  type Parser,
} from '../documents/document.js';
import { positionsIn } from '../documents/positions.js';
import { tooLarge } from '../documents/read.js';
import { counted } from '../text/quantities.js';
import { placed, type Finding, type Severity } from './finding.js';
import type { Checker } from './schemas/compile.js';
import type { FileNames } from './schemas/library.js';

export interface FileToCheck extends FileNames {
  /** As findings show it. */
  readonly path: string;
  readonly format: DocumentFormat;
  readonly size: number;
  read(): Buffer;
}

const MAX_FINDINGS = 100;

export class FileCheck {
  readonly #findings: Finding[] = [];
  #unlisted = { error: 0, warning: 0 };
  #text = '';
  #positions = positionsIn('');
  /** Each with the schema that it is to be checked against, once that is known. */
  readonly documents: {
    readonly document: Document;
    checker?: Checker | undefined;
    namesSchema?: boolean | undefined;
  }[] = [];

  constructor(
    readonly file: FileToCheck,
    private readonly skipped: ReadonlySet<string>,
  ) {}

  get findings(): Finding[] {
    const { error, warning } = this.#unlisted;
    const sorted = this.#findings.toSorted(
      (a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
    if (error + warning === 0) return sorted;
    const message = `${counted(error + warning, 'more finding')} in this file, past the limit of ${String(MAX_FINDINGS)} that are listed`;
    return [
      ...sorted,
      {
        path: this.file.path,
        line: null,
        column: null,
        severity: error > 0 ? 'error' : 'warning',
        rule: 'limit',
        message,
      },
    ];
  }

  report(
    rule: string,
    severity: Severity,
    message: string,
    extent: Extent = { start: 0, end: 0 },
  ): void {
    if (this.skipped.has(rule)) return;
    if (this.#findings.length >= MAX_FINDINGS) this.#unlisted[severity]++;
    else
      this.#findings.push({
        path: this.file.path,
        ...placed(this.#text, extent, this.#positions(extent.start)),
        severity,
        rule,
        message,
      });
  }

  /** Throws if the file cannot be read. */
  parse(parser: Parser): void {
    const { file } = this;
    const excess = tooLarge(file.size, file.format);
    const { text, finding } = excess ? { text: '', finding: excess } : decode(file.read());
    [this.#text, this.#positions] = [text, positionsIn(text)];
    for (const item of finding ? [finding] : parser(text)) {
      if (isFinding(item)) this.report(item.rule, item.severity, item.message, item);
      // The lines of a log are parsed again if there is a schema, rather than all kept meanwhile.
      else if (file.format !== 'jsonl' || this.documents.length === 0)
        this.documents.push({ document: item });
    }
  }

  validate(parser: Parser): void {
    const [first] = this.documents;
    if (this.file.format === 'jsonl' && first?.checker) {
      for (const item of parser(this.#text))
        if (!isFinding(item)) this.#check(item, first.checker, false);
      return;
    }
    for (const { document, checker, namesSchema = false } of this.documents)
      if (checker) this.#check(document, checker, namesSchema);
  }

  #check(document: Document, checker: Checker, namesSchema: boolean): void {
    // The key that names a schema is for tools, and that schema need not allow for it.
    const found = checker(document.value).filter(
      ({ path, target }) => !(namesSchema && target === 'key' && path.join() === '$schema'),
    );
    const listed = found.slice(0, Math.max(0, MAX_FINDINGS - this.#findings.length));
    const places = listed.length > 0 ? document.locate(listed.map(({ path }) => path)) : [];
    for (const [index, { severity, message, target }] of found.entries()) {
      const place = places[index];
      if (!place?.opaque)
        this.report(
          'schema',
          severity,
          message,
          (target === 'key' ? place?.key : undefined) ?? place?.value,
        );
    }
  }
}
