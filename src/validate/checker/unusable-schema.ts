/** What it means for a file that its schema cannot be used. That depends on who chose the schema. */
import type { Document } from '../../documents/document.js';
import { isStocktakeError } from '../../errors.js';
import { quote } from '../../text/escape.js';
import { plainError, type ValidationError } from '../result.js';
import { BrokenSchema, NotCached } from '../schemas/schema-errors.js';
import { displayUrl, isRemote } from '../schemas/urls.js';
import type { FileFindings } from './file-findings.js';
import { isAskedFor, type CheckedFile, type SchemaChoice } from './protocol.js';

export type Outcome = Omit<CheckedFile, 'findings'>;

export function unchecked(error: ValidationError): Outcome {
  return { state: 'unchecked', reason: error.message, error: plainError(error) };
}

function explainNotCached({ message: url }: NotCached, choice: SchemaChoice): Outcome {
  const canBeFetched = isRemote(url);
  const reason = `${displayUrl(url)} ${canBeFetched ? 'is not in the cache' : 'is not a file or a web address'}`;
  if (!isAskedFor(choice)) {
    return { state: 'syntax', reason, gap: canBeFetched ? 'not-cached' : 'unusable' };
  }
  return unchecked({
    code: 'not_cached',
    message: `cannot check against the schema ${displayUrl(choice.url)}: ${reason}`,
    hint: canBeFetched ? 'add --fetch to download it' : 'name a path, or an http or https URL',
    exitCode: 1,
  });
}

function reportBroken(
  { url, at, message }: BrokenSchema,
  choice: SchemaChoice,
  findings: FileFindings,
): Outcome {
  const reason = `the schema ${displayUrl(url)} is broken: ${message}`;
  // Nobody here can mend what the catalog serves.
  if (choice.source !== 'catalog') {
    findings.elsewhere.push({
      path: displayUrl(url),
      line: at?.line ?? 1,
      column: at?.column ?? 1,
      severity: 'error',
      rule: 'schema',
      message: `this schema is broken, so nothing was checked against it: ${message}`,
      schema: displayUrl(choice.url),
      subject: '',
    });
  }
  if (!isAskedFor(choice)) {
    return { state: 'syntax', reason, gap: 'unusable' };
  }
  return unchecked({
    code: 'bad_schema',
    message: reason,
    hint: 'mend it, or name another',
    exitCode: 1,
  });
}

/** Throws `error` again if it is a bug. */
export function explainSchemaError(
  error: unknown,
  choice: SchemaChoice | undefined,
  own: Document['schema'],
  findings: FileFindings,
): Outcome {
  if (choice && error instanceof NotCached) {
    return explainNotCached(error, choice);
  }
  if (choice && error instanceof BrokenSchema) {
    return reportBroken(error, choice, findings);
  }
  if (!isStocktakeError(error)) {
    throw error;
  }
  if (
    !own ||
    choice?.source !== 'file' ||
    ['fetch_failed', 'bad_schema_cache'].includes(error.code)
  ) {
    return unchecked(error);
  }

  const message = error.message.replace(/"[^"]*"/, () => quote(own.location));
  // Schemas that come with packages are not there until those are installed.
  const severity = /\b(node_modules|vendor|site-packages)\//.test(own.location)
    ? 'warning'
    : 'error';
  findings.add({ ...own.at(), rule: 'schema', severity, message, schema: displayUrl(choice.url) });
  return { state: 'syntax', reason: message, gap: 'unusable' };
}
