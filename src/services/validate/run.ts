/** `validate` from end to end: gather the rules, check the paths, and deliver the findings. */
import type { Context } from '../../sdk/context.js';
import { inputFile, type OutputFile } from '../../sdk/parameters/file-types.js';
import { Session } from '../../runtime/session.js';
import { FILE_DISPLAY } from '../../text/display.js';
import { toJson } from '../../text/escape.js';
import { resultToJson, type ValidationResult } from '../../validate/finding.js';
import { githubReport } from '../../validate/reporters/github.js';
import { sarifReport } from '../../validate/reporters/sarif.js';
import { summaryText, textReport } from '../../validate/reporters/text.js';
import type { TreeRule } from '../../validate/running-rules.js';
import { validatePaths, type ValidateOptions } from '../../validate/validate.js';
import { clashWithJson } from '../report/formats.js';
import { ruleSummaries, rulesOf } from './flag-types.js';

export interface ValidateRequest extends ValidateOptions {
  readonly format: 'text' | 'json' | 'github' | 'sarif';
  readonly output: OutputFile | undefined;
}

async function check(
  paths: readonly string[],
  request: ValidateRequest,
  context: Context,
): Promise<ValidationResult> {
  const { host, terminal, env, signal, values } = context;
  const rules = (await rulesOf(host)).map((rule): TreeRule => ({
    ...rule,
    start: (site) => rule.start({ ...site, flags: values, invocation: context }),
  }));
  const offers = (await Session.behind(host).call('stocktake:schemas', {})).flatMap(
    ({ result }) => result,
  );
  return terminal.task('Validating', (progress) =>
    validatePaths(paths, {
      ...{ ...request, rules, offers, env, signal },
      cacheFolder: host.folders.cache,
      interruptible: true,
      readStdin: () => inputFile('-', context).bytes(),
      onProgress: progress.update.bind(progress),
      onWarning: terminal.warn.bind(terminal),
      onDebug: terminal.debug.bind(terminal),
    }),
  );
}

/** Returns what `--json` prints. */
export async function runValidate(
  paths: readonly string[],
  request: ValidateRequest,
  context: Context,
): Promise<object> {
  const { terminal, host } = context;
  const file = request.output?.path === '-' ? undefined : request.output;
  // A format from a config file gives way to --json. One that was typed beside it is a mistake.
  if (
    terminal.json &&
    !file &&
    request.format !== 'json' &&
    context.source('format')?.kind === 'flag'
  ) {
    throw clashWithJson(request.format);
  }
  const byExtension = (['sarif', 'json'] as const).find((name) =>
    file?.path.toLowerCase().endsWith(`.${name}`),
  );
  const format =
    (context.source('format')?.kind === 'flag' ? undefined : byExtension) ?? request.format;
  await file?.open();
  const result = await check(paths, request, context);
  for (const { message, hint, exitCode } of result.errors) {
    terminal.error(message, hint);
    context.setExitCode(exitCode);
  }
  if (result.findings.some(({ severity }) => severity === 'error' || request.strict))
    context.setExitCode(2);

  const json = resultToJson(result);
  const display = file ? FILE_DISPLAY : terminal.display;
  const errorsOnly = terminal.quiet && !request.output;
  const reports = {
    text: () => textReport(result, display, errorsOnly && !request.strict),
    json: () => `${toJson(json)}\n`,
    github: () => githubReport(result) + (errorsOnly ? '' : `${summaryText(result, display)}\n`),
    sarif: async () => `${toJson(sarifReport(result, await ruleSummaries(host), host.version))}\n`,
  };
  if (file ?? !terminal.json) await (file ?? terminal).write(await reports[format]());
  if (file) terminal.print(textReport(result, terminal.display, false).trimEnd());
  return json;
}
