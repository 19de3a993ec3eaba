/** The formats of `validate`. */
import { closeSync, openSync, readSync } from 'node:fs';
import type { Display } from '../../text/display.js';
import { toJson } from '../../text/escape.js';
import { resultToJson, type ValidationResult } from '../result.js';
import { githubReport } from './github.js';
import { sarifReport } from './sarif.js';
import { summaryText } from './summary.js';
import { textReport } from './text.js';

export interface ReporterContext {
  readonly display: Display;
  /** Only what fails the run is wanted. */
  readonly quiet: boolean;
  /** A finding's path from the root of its repository. */
  readonly inRepository: (path: string) => string;
  /** By the rule's id. */
  readonly ruleSummaries: Readonly<Record<string, string>>;
  readonly version: string;
}

export interface Reporter {
  readonly name: string;
  readonly extensions?: readonly string[];
  render(result: ValidationResult, context: ReporterContext): string;
}

function withPaths(result: ValidationResult, pathOf: (path: string) => string): ValidationResult {
  return {
    ...result,
    findings: result.findings.map((finding) => ({ ...finding, path: pathOf(finding.path) })),
  };
}

export const REPORTERS: readonly Reporter[] = [
  {
    name: 'text',
    render: (result, { display, quiet }) => textReport(result, display, quiet),
  },
  {
    name: 'json',
    extensions: ['.json'],
    render: (result) => `${toJson(resultToJson(result))}\n`,
  },
  {
    name: 'github',
    render: (result, { display, quiet, inRepository }) =>
      githubReport(withPaths(result, inRepository)) +
      (quiet ? '' : `${summaryText(result, display)}\n`),
  },
  {
    name: 'sarif',
    extensions: ['.sarif'],
    render: (result, { ruleSummaries, version, inRepository }) =>
      `${toJson(sarifReport(withPaths(result, inRepository), ruleSummaries, version))}\n`,
  },
];

const START_OF_REPORT =
  /^$|^\{\s*"ok": \w+,\s*"files_checked":|^\{\s*"\$schema": "[^"]*sarif|^(✓|✗|::(error|warning))|^.*: (error|warning): .* \[[\w-]+\]\n/;

/** Whether the file is missing, empty, SARIF, or what one of these formats wrote in an earlier run. */
export function isEarlierReport(path: string): boolean {
  if (/\.sarif$/i.test(path)) {
    return true;
  }

  const start = Buffer.alloc(4096);
  try {
    const descriptor = openSync(path, 'r');
    try {
      return START_OF_REPORT.test(start.toString('utf8', 0, readSync(descriptor, start)));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return true;
  }
}
