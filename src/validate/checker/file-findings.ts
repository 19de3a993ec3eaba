/** Collects the findings of one file, and gives them their lines. */
import type { DocumentFormat, Extent, ParseFinding } from '../../documents/document.js';
import { positionsIn } from '../../documents/positions.js';
import { formatCount } from '../../text/quantities.js';
import { withoutSecrets } from '../../text/secrets.js';
import { pairFor } from '../../text/shell.js';
import { MAX_FAILURES } from '../../json-schema/run.js';
import { placed } from '../finding.js';
import { ignoresIn } from './ignore-comments.js';
import type { ContentFinding } from './protocol.js';

type Unplaced = Extent & Omit<ContentFinding, 'path' | 'line' | 'column'>;

export const NOWHERE: Extent = { start: 0, end: 0 };

export class FileFindings {
  readonly #found: Unplaced[] = [];
  /** The findings that are about a schema, and not about this file. */
  readonly elsewhere: ContentFinding[] = [];

  constructor(
    private readonly path: string,
    private readonly format: DocumentFormat,
    private readonly text: string,
  ) {}

  get isFull(): boolean {
    return this.#found.length >= MAX_FAILURES;
  }

  /** The finding that ended the check. A limit counts before a syntax error. */
  get fatal(): Unplaced | undefined {
    const fatal = this.#found.filter(({ isFatal }) => isFatal);
    return fatal.find(({ rule }) => rule === 'limit') ?? fatal[0];
  }

  add(finding: Unplaced): void {
    this.#found.push(finding);
  }

  addLimit(message: string): void {
    this.add({ ...NOWHERE, rule: 'limit', severity: 'error', message, isFatal: true });
  }

  stopCounting(): void {
    this.addLimit(
      `stopped counting at ${formatCount(MAX_FAILURES)} mistakes, so the rest of the file was not checked`,
    );
  }

  addFromParser({ rule, severity, message, start, end, allowedIn }: ParseFinding): void {
    const { path, format } = this;
    const flag =
      allowedIn &&
      (path === '-' ? `--type ${allowedIn}` : `--type-for ${pairFor(path, allowedIn)}`);
    const advice =
      flag && format === 'json' ? `; if the file is ${allowedIn.toUpperCase()}, add ${flag}` : '';
    // A line of JSON Lines stands by itself, and only TOML cannot be read on past a repeated key.
    const isLocal =
      rule === 'duplicate-key'
        ? format !== 'toml'
        : format === 'jsonl' && rule === 'syntax' && start > 0;
    this.add({
      rule,
      severity,
      message: message + advice,
      dialect: advice ? allowedIn : undefined,
      start,
      end,
      isFatal: severity === 'error' && !isLocal,
    });
  }

  list(): ContentFinding[] {
    if (this.#found.length === 0) {
      return this.elsewhere;
    }

    const { path, text } = this;
    const positions = positionsIn(text);
    const isIgnored = ignoresIn(text, this.format);
    const own = this.#found
      .toSorted((a, b) => a.start - b.start)
      .map(({ start, end, ...finding }): ContentFinding => {
        const { line, column, excerpt } = placed(text, { start, end }, positions(start));
        const source =
          excerpt &&
          (excerpt.before.slice(-40) + excerpt.marked + excerpt.after).trim().slice(0, 80);
        return {
          ...finding,
          path,
          line,
          column,
          excerpt,
          message: withoutSecrets(finding.message),
          subject: finding.subject ?? (finding.rule === 'syntax' ? source : undefined),
          isIgnored: finding.rule !== 'limit' && isIgnored(line, finding.rule),
        };
      });
    return [...own, ...this.elsewhere];
  }
}
