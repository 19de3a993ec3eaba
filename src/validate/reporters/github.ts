/** Workflow commands, which GitHub Actions turns into annotations on a pull request. */
import { printable } from '../../text/escape.js';
import type { Finding } from '../finding.js';
import type { ValidationResult } from '../result.js';
import { isRemote } from '../schemas/urls.js';

function escaped(text: string, special: RegExp): string {
  const encoded = text.replace(
    special,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
  return printable(encoded);
}

function annotation({ path, line, column, severity, rule, message, excerpt }: Finding): string {
  const isFile = path !== '.' && path !== '-' && !isRemote(path);
  const properties = {
    file: isFile ? path : undefined,
    line,
    col: column,
    endColumn: excerpt && column !== null ? Math.max(column, excerpt.endColumn - 1) : undefined,
    title: rule,
  };
  const listed = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined || value === null ? [] : `${name}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  // The log shows only the message, so it names the place too.
  const place = [path, line, column].filter((part) => part !== null).join(':');
  return `::${severity} ${listed.join(',')}::${escaped(`${place}: ${message}`, /[%\r\n]/g)}\n`;
}

export function githubReport({ findings, errors }: ValidationResult): string {
  const unchecked = errors.map(({ message }) => `::error::${escaped(message, /[%\r\n]/g)}\n`);
  return [...findings.map(annotation), ...unchecked].join('');
}
