/** `validate` from end to end: gather the rules, check the paths, and deliver the findings. */
import { formatOf } from '../../documents/formats.js';
import type { Context } from '../../sdk/context.js';
import { inputFile, type OutputFile } from '../../sdk/parameters/file-types.js';
import { printable } from '../../text/escape.js';
import type { ValidateOptions } from '../../validate/options.js';
import { ProjectPaths } from '../../validate/project-paths.js';
import { REPORTERS, isEarlierReport, type Reporter } from '../../validate/reporters/index.js';
import { textReport } from '../../validate/reporters/text.js';
import {
  exitCodeOf,
  resultToJson,
  type ValidationError,
  type ValidationJson,
  type ValidationResult,
} from '../../validate/result.js';
import type { TreeRule } from '../../validate/running-rules.js';
import { SUPPRESSIONS_FILE, Suppressions } from '../../validate/suppressions.js';
import { validatePaths } from '../../validate/validate.js';
import { openOutput, type Output } from '../output.js';
import { ruleSummaries } from './flag-types.js';
import {
  failingOnExit,
  idleGlobs,
  missingFolderChecks,
  missingPluginChecks,
} from './missing-checks.js';

export interface ValidateRequest extends ValidateOptions {
  readonly format: string;
  readonly output: OutputFile | undefined;
}

/**
 * The files that a walk passes over: the report, and its temporary files. If --output names a config
 * file that is no earlier report, the walk must still meet it, so that it is not overwritten.
 */
function filesToOmit({ hidden }: Output<Reporter>): readonly string[] {
  const [target, ...temporary] = hidden;
  const mayBeInput = target !== undefined && !isEarlierReport(target) && formatOf(target);
  return mayBeInput ? temporary : hidden;
}

/** The config files that give --schema or --schema-for. */
function findSchemaChoosers(context: Context): string[] {
  return ['schema', 'schema-for'].flatMap((flag) => {
    const source = context.source(flag);
    return source?.kind === 'file' ? source.file : [];
  });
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
    start: (tree) => rule.start({ ...tree, flags: values, invocation: context }),
  }));
  const offers = await host.schemas();
  const suppressions = new Suppressions(request);
  output.guard(suppressions.file);

  return terminal.task('Validating', (progress) =>
    validatePaths(
      paths,
      {
        ...request,
        rules,
        offers,
        earlierErrors: [
          ...context.errors,
          ...missingPluginChecks(context),
          ...missingFolderChecks(paths, context),
        ],
        schemaChoosers: findSchemaChoosers(context),
        env,
        signal,
        omit: filesToOmit(output),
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

/** Adds what is known only at the end: a plugin that failed late, and under `--strict`, the globs that matched nothing. */
function withLateErrors(result: ValidationResult, context: Context): ValidationResult {
  const late = [
    ...missingPluginChecks(context),
    ...(result.isStrict ? idleGlobs(result, context) : []),
  ];
  const isNew = ({ message }: ValidationError): boolean =>
    !result.errors.some((known) => known.message === message);
  return { ...result, errors: [...result.errors, ...late.filter(isNew)] };
}

function printErrors(result: ValidationResult, context: Context): void {
  const { terminal } = context;
  const printed = new Set(context.errors.map(({ message }) => message));
  for (const { message, hint } of result.errors.filter((error) => !printed.has(error.message))) {
    terminal.error(message, hint);
  }

  for (const { message } of result.isStrict ? [] : idleGlobs(result, context)) {
    terminal.warn(message);
  }
}

export async function runValidate(
  paths: readonly string[],
  request: ValidateRequest,
  context: Context,
): Promise<ValidationJson> {
  const { terminal, host } = context;
  const output = await openOutput({ ...request, formats: REPORTERS }, context);

  const checked = await failingOnExit(context, () => check(paths, request, output, context));
  const result = withLateErrors(checked, context);
  context.setExitCode(exitCodeOf(result));
  printErrors(result, context);
  if (request.suppressAll || request.pruneSuppressions) {
    terminal.info(
      `${request.suppressAll ? 'Recorded the findings in' : 'Pruned'} ${printable(request.suppressions ?? SUPPRESSIONS_FILE)}`,
    );
  }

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

  // With the report in a file, the terminal still gets the findings as text.
  if (output.path !== undefined) {
    terminal.print(textReport(result, terminal.display, false).trimEnd());
  }
  return resultToJson(result);
}
