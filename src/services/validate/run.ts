/** `validate` from end to end: gather the rules, check the paths, and deliver the findings. */
import { formatOf } from '../../documents/formats.js';
import type { Context } from '../../sdk/context.js';
import { inputFile, type OutputFile } from '../../sdk/parameters/file-types.js';
import { quote } from '../../text/escape.js';
import { resultToJson, type ValidationResult } from '../../validate/finding.js';
import { REPORTERS, isEarlierReport, type Reporter } from '../../validate/reporters/index.js';
import { textReport } from '../../validate/reporters/text.js';
import type { TreeRule } from '../../validate/running-rules.js';
import { validatePaths, type ValidateOptions } from '../../validate/validate.js';
import { openOutput, type Output } from '../output.js';
import { ruleSummaries } from './flag-types.js';

export interface ValidateRequest extends ValidateOptions {
  readonly format: string;
  readonly output: OutputFile | undefined;
}

async function check(
  paths: readonly string[],
  request: ValidateRequest,
  output: Output<Reporter>,
  context: Context,
): Promise<ValidationResult> {
  const { host, terminal, env, signal, values } = context;
  const rules = (await host.rules()).map((rule): TreeRule => ({
    ...rule,
    start: (site) => rule.start({ ...site, flags: values, invocation: context }),
  }));
  const offers = await host.schemas();
  // A config file that a folder's walk comes to is an input, even if --output names it.
  const [target, ...temporary] = output.hidden;
  const mayBeInput = target !== undefined && !isEarlierReport(target);
  return terminal.task('Validating', (progress) =>
    validatePaths(paths, {
      ...request,
      rules,
      offers,
      env,
      signal,
      omit: mayBeInput && formatOf(target) ? temporary : output.hidden,
      onRead: output.guard,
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
  const output = await openOutput({ ...request, formats: REPORTERS }, context);
  const result = await check(paths, request, output, context);
  for (const { message, hint, exitCode } of result.errors) {
    terminal.error(message, hint);
    context.setExitCode(exitCode);
  }
  // A glob in a config file may be meant for other folders than these.
  for (const { flag, glob } of result.unmatchedGlobs) {
    if (context.source(flag)?.kind === 'flag')
      terminal.warn(`--${flag} had no effect: nothing that is checked matches ${quote(glob)}`);
  }
  if (result.findings.some(({ severity }) => severity === 'error' || request.strict))
    context.setExitCode(2);

  await output.write(
    output.format.render(result, {
      display: output.display,
      quiet: terminal.quiet && !request.output,
      strict: request.strict ?? false,
      ruleSummaries: await ruleSummaries(host),
      version: host.version,
    }),
  );
  await output.close();
  if (output.path !== undefined)
    terminal.print(textReport(result, terminal.display, false).trimEnd());
  return resultToJson(result);
}
