/** `validate` from end to end: gather the rules, check the paths, and deliver the findings. */
import { formatOf } from '../../documents/formats.js';
import type { Context, Host } from '../../sdk/context.js';
import { inputFile, type OutputFile } from '../../sdk/parameters/file-types.js';
import { printable, quote } from '../../text/escape.js';
import type { ValidateOptions } from '../../validate/options.js';
import { ProjectPaths } from '../../validate/project-paths.js';
import { REPORTERS, isEarlierReport, type Reporter } from '../../validate/reporters/index.js';
import { textReport } from '../../validate/reporters/text.js';
import {
  exitCodeOf,
  resultToJson,
  type ValidationError,
  type ValidationResult,
} from '../../validate/result.js';
import type { TreeRule } from '../../validate/running-rules.js';
import { SUPPRESSIONS_FILE, Suppressions } from '../../validate/suppressions.js';
import { validatePaths } from '../../validate/validate.js';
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
  const suppressions = new Suppressions(request);
  output.guard(suppressions.file);
  // A config file that a folder's walk comes to is an input, even if --output names it.
  const [target, ...temporary] = output.hidden;
  const mayBeInput = target !== undefined && !isEarlierReport(target);
  return terminal.task('Validating', (progress) =>
    validatePaths(
      paths,
      {
        ...request,
        rules,
        offers,
        earlierErrors: missingChecks(host),
        env,
        signal,
        omit: mayBeInput && formatOf(target) ? temporary : output.hidden,
        onRead: output.guard,
        cacheFolder: host.folders.cache,
        readStdin: () => inputFile('-', context).bytes(),
        onProgress: progress.update.bind(progress),
        showDownload: (name, download) =>
          terminal.task('Fetching', (fetching) => {
            fetching.update(name);
            return download((done, total) => {
              fetching.set(done, total, 'bytes');
            });
          }),
        onWarning: terminal.warn.bind(terminal),
        onDebug: terminal.debug.bind(terminal),
      },
      suppressions,
    ),
  );
}

/** A plugin's rules or schemas that never arrived are checks that were not done. */
function missingChecks(host: Host): ValidationError[] {
  const kinds = { 'stocktake:rules': 'rules', 'stocktake:schemas': 'schemas' };
  return Object.entries(kinds).flatMap(([hook, kind]) =>
    host
      .hookFailures()
      .filter(({ event }) => event === hook)
      .map(({ plugin, message }) => ({
        code: 'plugin_failed',
        message: `the ${kind} of plugin ${plugin} were not applied: ${message}`,
        hint: `update it, or run "stocktake plugins disable ${plugin}"`,
        exitCode: 1,
      })),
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
  context.setExitCode(exitCodeOf(result));
  for (const { message, hint } of result.errors) terminal.error(message, hint);
  // A glob in a config file may be meant for other folders than these.
  for (const { flag, glob } of result.unmatchedGlobs) {
    if (context.source(flag)?.kind === 'flag')
      terminal.warn(`--${flag} had no effect: nothing that is checked matches ${quote(glob)}`);
  }
  if (request.suppressAll || request.pruneSuppressions)
    terminal.info(
      `${request.suppressAll ? 'Recorded the findings in' : 'Pruned'} ${printable(request.suppressions ?? SUPPRESSIONS_FILE)}`,
    );

  const projectPaths = new ProjectPaths();
  await output.write(
    output.format.render(result, {
      display: output.display,
      quiet: terminal.quiet && !request.output,
      inRepository: (path) => projectPaths.inRepository(path),
      ruleSummaries: await ruleSummaries(host),
      version: host.version,
    }),
  );
  await output.close();
  if (output.path !== undefined)
    terminal.print(textReport(result, terminal.display, false).trimEnd());
  return resultToJson(result);
}
