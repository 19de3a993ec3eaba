/** SARIF 2.1.0, with all that GitHub's code scanning requires beyond the standard. */
import { hash } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withSlashes } from '../../files/paths.js';
import type { JsonObject } from '../../json.js';
import { nameToBytes } from '../../text/names.js';
import { subjectOf, type Finding } from '../finding.js';
import type { ValidationResult } from '../result.js';

function uriOf(path: string): string {
  if (/^https?:\/\//.test(path)) {
    return path;
  }
  if (isAbsolute(path)) {
    return pathToFileURL(path.toWellFormed()).href;
  }

  const encode = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return nameToBytes(withSlashes(path))
    .toString('latin1')
    .replace(/[^\w./~-]/g, encode);
}

/** GitHub wants all four corners of a region, so a finding about a whole file is put at its start. */
function locationOf({ path, line, column, excerpt }: Finding): JsonObject {
  const [startLine, startColumn] = [line ?? 1, column ?? 1];
  const endColumn = Math.max(excerpt?.endColumn ?? 0, startColumn + 1);
  const region = { startLine, startColumn, endLine: startLine, endColumn };
  return { physicalLocation: { artifactLocation: { uri: uriOf(path) }, region } };
}

function ruleOf(id: string, summary: string): JsonObject {
  const advice = `To accept today's findings, run "stocktake validate --suppress-all". To turn the rule off, add "--skip-rule ${id}".`;
  return {
    id,
    name: id,
    shortDescription: { text: summary },
    fullDescription: { text: `"stocktake validate" checks this: ${summary}` },
    help: { text: `${summary} ${advice}` },
  };
}

/** `summaries` describes each rule by its id. */
export function sarifReport(
  { findings, errors }: ValidationResult,
  summaries: Readonly<Record<string, string>>,
  version: string,
): JsonObject {
  const ids = [...new Set(findings.map(({ rule }) => rule))];
  const counts = new Map<string, number>();
  const fingerprintOf = (finding: Finding): string => {
    const digest = hash(
      'sha256',
      [finding.path, finding.rule, subjectOf(finding)].join('\0'),
    ).slice(0, 16);
    const count = (counts.get(digest) ?? 0) + 1;
    counts.set(digest, count);
    return `${digest}:${String(count)}`;
  };

  // In a SARIF message, braces mark placeholders and brackets mark links.
  const messageOf = (text: string): JsonObject => ({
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
            rules: ids.map((id) => ruleOf(id, summaries[id] ?? id)),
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
          partialFingerprints: { 'stocktake/v1': fingerprintOf(finding) },
        })),
      },
    ],
  };
}
