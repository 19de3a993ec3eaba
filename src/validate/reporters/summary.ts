/** The last lines of a run: the verdict, and all that it does not cover. */
import type { Display } from '../../text/display.js';
import { printable } from '../../text/escape.js';
import { counted, formatCount } from '../../text/quantities.js';
import {
  countFiles,
  exitCodeOf,
  type FileState,
  type Gap,
  type ValidationResult,
} from '../result.js';

const TEST_DATA = /(?:^|\/)((?:__|test[-_]?)?fixtures?(?:__)?|test[-_]?data)\//i;
const WHICH = '-v says which';

const were = (count: number, noun: string): string =>
  `${counted(count, noun)} ${count === 1 ? 'was' : 'were'}`;
const syntaxAlone = (count: number): string => `${were(count, 'file')} checked for syntax alone`;

const SHORTFALLS: readonly (readonly [FileState | Gap, (count: number) => string])[] = [
  ['unchecked', (count) => `${were(count, 'file')} not checked; ${WHICH}`],
  [
    'template',
    (count) =>
      `${were(count, 'template')} not checked: a template must be rendered first  [template]`,
  ],
  [
    'not-cached',
    (count) =>
      `${syntaxAlone(count)}; --fetch would look for ${count === 1 ? 'its schema' : 'their schemas'}`,
  ],
  [
    'unsure',
    (count) => `${syntaxAlone(count)}: no schema in the catalog is a sure match; ${WHICH}`,
  ],
  ['unusable', (count) => `${syntaxAlone(count)}: the schema cannot be used; ${WHICH}`],
  [
    'partial',
    (count) => `in ${counted(count, 'file')}, only some of the documents have a schema; ${WHICH}`,
  ],
  [
    'tags',
    (count) =>
      `in ${counted(count, 'file')}, values with a YAML tag such as !Ref were not held to the schema`,
  ],
];

function dialectAdvice({ findings }: ValidationResult): string | undefined {
  const count = findings.filter(({ dialect }) => dialect === 'jsonc').length;
  if (count < 2) {
    return undefined;
  }
  return `${counted(count, 'error')} are for comments or trailing commas; if the files' tools allow those, add --type-for '*.json=jsonc'`;
}

function testDataAdvice({ findings }: ValidationResult): string | undefined {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const folders = errors.flatMap(({ path }) => TEST_DATA.exec(path)?.[1] ?? []);
  if (folders.length === 0) {
    return undefined;
  }

  const some = `${formatCount(folders.length)} of the errors ${folders.length === 1 ? 'is' : 'are'}`;
  const flags = [...new Set(folders)].map((folder) => `--exclude ${folder}`).join(' ');
  return `${folders.length === errors.length ? 'every error is' : some} in test data; if it is broken on purpose, add ${flags}`;
}

function notesOf(result: ValidationResult): string[] {
  const { suppressed, unusedSuppressions: unused, changedSince, skippedRules } = result;
  const unbounded = result.unboundedSuppressions;
  const shortfalls = SHORTFALLS.map(([kind, describe]) => {
    const count = skippedRules.includes(kind) ? 0 : countFiles(result, kind);
    return count > 0 && describe(count);
  });
  return [
    changedSince !== undefined && `only what differs from ${printable(changedSince)} was checked`,
    ...shortfalls,
    suppressed > 0 && `${were(suppressed, 'finding')} suppressed`,
    unused > 0 &&
      `${counted(unused, 'suppression')} ${unused === 1 ? 'is' : 'are'} no longer needed; run with --prune-suppressions`,
    unbounded > 0 &&
      `${counted(unbounded, 'suppression')} would accept any growth; --prune-suppressions records today's extent`,
    dialectAdvice(result),
    testDataAdvice(result),
  ].filter((note) => typeof note === 'string');
}

export function summaryText(result: ValidationResult, { style, unicode }: Display): string {
  const { findings, errors, suppressed } = result;
  const errorCount = findings.filter(({ severity }) => severity === 'error').length;
  const warningCount = findings.length - errorCount;
  const found = [
    ...(errorCount > 0 ? [counted(errorCount, 'error')] : []),
    ...(warningCount > 0 ? [counted(warningCount, 'warning')] : []),
    ...(errors.length > 0 ? [`${counted(errors.length, 'check')} that could not be done`] : []),
  ];
  const mark =
    exitCodeOf(result) === 0
      ? style.green(unicode ? '✓' : 'ok:')
      : style.red(unicode ? '✗' : 'failed:');
  const withSchema = countFiles(result, 'schema');
  const schemas = withSchema > 0 ? ` (${formatCount(withSchema)} against a schema)` : '';
  const verdict = found.join(', ') || (suppressed > 0 ? 'no new problems' : 'no problems');
  return [
    `${mark} ${counted(countFiles(result, 'schema', 'syntax'), 'file')} checked${schemas}: ${verdict}`,
    ...notesOf(result).map((note) => style.dim(`  ${note}`)),
  ].join('\n');
}
