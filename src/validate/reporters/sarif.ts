/** SARIF 2.1.0, for code scanning services. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { nameToBytes } from '../../text/names.js';
import type { Finding, ValidationResult } from '../finding.js';

function uriOf(path: string): string {
  if (/^https?:\/\//.test(path)) return path;
  if (isAbsolute(path)) return pathToFileURL(path.toWellFormed()).href;
  const encode = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return nameToBytes(path.replace(/^\.\//, ''))
    .toString('latin1')
    .replace(/[^\w./~-]/g, encode);
}

function locationOf({ path, line, column, excerpt }: Finding): object {
  const endColumn =
    excerpt && column !== null && excerpt.endColumn > column ? excerpt.endColumn : undefined;
  const region = line === null ? undefined : { startLine: line, startColumn: column, endColumn };
  return { physicalLocation: { artifactLocation: { uri: uriOf(path) }, region } };
}

/** `summaries` describes each rule by its id. */
export function sarifReport(
  { findings, errors }: ValidationResult,
  summaries: Readonly<Record<string, string>>,
  version: string,
): object {
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  // In a SARIF message, braces mark placeholders and brackets mark links.
  const messageOf = (text: string): object => ({
    text: text.replace(/[{}]/g, '$&$&').replace(/\[(?=[^\]]*\]\()|\](?=\()/g, '\\$&'),
  });
  return {
    $schema:
      'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {
          driver: {
            name: 'stocktake',
            version,
            rules: ids.map((id) => ({ id, shortDescription: { text: summaries[id] ?? id } })),
          },
        },
        columnKind: 'unicodeCodePoints',
        invocations: [
          {
            executionSuccessful: errors.length === 0,
            toolExecutionNotifications: errors.map(({ message }) => ({
              level: 'error',
              message: messageOf(message),
            })),
          },
        ],
        results: findings.map((finding) => ({
          ruleId: finding.rule,
          ruleIndex: ids.indexOf(finding.rule),
          level: finding.severity,
          message: messageOf(finding.message),
          locations: [locationOf(finding)],
        })),
      },
    ],
  };
}
