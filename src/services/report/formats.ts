/** Chooses among the report formats that plugins, the core among them, have registered. */
import { extname } from 'node:path';
import { UsageError } from '../../errors.js';
import { extensionsOf } from '../../files/extensions.js';
import type { ReportFormat } from '../../report/report.js';
import type { Host } from '../../sdk/context.js';
import { choose, type ValueType } from '../../sdk/parameters/value-types.js';
import { Session } from '../../runtime/session.js';
import { quote } from '../../text/escape.js';
import { listOf } from '../../text/suggest.js';

function formatsOf(host: Host): Promise<ReportFormat[]> {
  return Session.behind(host).gather('stocktake:formats');
}

export const formatType: ValueType<string> = {
  placeholder: 'FORMAT',
  parse: async (text, { host }) =>
    choose(
      text,
      (await formatsOf(host)).map(({ name }) => name),
    ),
  complete: async (_, { host }) =>
    (await formatsOf(host)).map(({ name, summary }) => ({ value: name, description: summary })),
};

/** By name, else by the output file's extension, else `fallback`. */
export async function chooseFormat(
  host: Host,
  name: string | undefined,
  file: string | undefined,
  fallback: string,
): Promise<ReportFormat> {
  const formats = await formatsOf(host);
  const bare = name === undefined ? (file?.toLowerCase().replace(/\.gz$/, '') ?? '') : '';
  const claims = formats.flatMap((format) =>
    (extensionsOf(format) ?? []).map((extension) => ({ format, extension })),
  );
  const [longest] = claims
    .filter(({ extension }) => bare.endsWith(extension))
    .sort((a, b) => b.extension.length - a.extension.length);
  const format =
    extname(bare) === ''
      ? formats.find((known) => known.name === (name ?? fallback))
      : longest?.format;
  if (format) return format;
  throw new UsageError(`cannot tell a format from the name ${quote(file ?? '')}`, {
    hint: `add --format, or end the name in ${listOf(claims.map(({ extension }) => extension))}`,
  });
}

/** For a format other than JSON that would go to stdout under `--json`. */
export function clashWithJson(format: string): UsageError {
  return new UsageError(`--json cannot be used with --format ${format}: both need all of stdout`, {
    hint: 'add --output FILE, or leave one of them out',
  });
}
