/** The one place where an error becomes a message and an exit code. */
import { inspect, stripVTControlCharacters } from 'node:util';
import { codeOf, isOclifError, isStocktakeError, messageOf } from '../errors.js';
import type { StreamTerminal } from './terminal/stream-terminal.js';
import { printable } from '../text/escape.js';
import type { RunProgress } from './dispatch.js';
import { drawPage } from './help-page.js';

interface ErrorReport {
  readonly exitCode: number;
  readonly code: string;
  readonly message: string;
  readonly hint: string | undefined;
}

/** The codes of mistakes on the command line, which a help plugin may draw in its own style. */
const USAGE_CODES =
  /^(usage|bad_parameter|unknown_(flag|command)|missing_(value|parameter)|unexpected_argument)$/;
/** These say all there is to say by their exit code. */
const SILENT_CODES = /^(interrupted|reader_gone|exit)$/;

function classify(error: unknown, { command, session }: RunProgress): ErrorReport {
  if (isStocktakeError(error)) {
    return error;
  }
  if (isOclifError(error)) {
    const lines = stripVTControlCharacters(error.message)
      .split('\n')
      .map((line) => line.trim());
    const advice = lines.find((line) => line.startsWith('See more help'));
    const exitCode = typeof error.oclif.exit === 'number' ? error.oclif.exit : 2;
    return {
      exitCode,
      code: codeOf(error) === 'EEXIT' ? 'exit' : (codeOf(error) ?? (advice ? 'usage' : 'failed')),
      message: lines.filter((line) => line && line !== advice).join(' '),
      hint: error.suggestions?.join('; ') ?? advice?.replace('See', 'see'),
    };
  }

  const culprit =
    command && command.plugin !== session?.config.name ? `plugin ${command.plugin}` : 'stocktake';
  return {
    exitCode: 1,
    code: 'internal',
    message: `unexpected failure: ${messageOf(error)}`,
    hint: `this is a bug in ${culprit}; run again with --verbose, and report the stack trace`,
  };
}

/** Undefined unless the mistake is on the command line and a help plugin draws it. */
async function drawUsageError(
  { code, message, hint }: ErrorReport,
  terminal: StreamTerminal,
  { session, command }: RunProgress,
): Promise<string | undefined> {
  if (!session || !command || terminal.json || !USAGE_CODES.test(code)) {
    return undefined;
  }
  return drawPage(
    session,
    { kind: 'usage-error', command, message: printable(message), hint: hint && printable(hint) },
    terminal.errorDisplay,
  );
}

export async function reportError(
  error: unknown,
  terminal: StreamTerminal,
  progress: RunProgress,
): Promise<number> {
  const report = classify(error, progress);
  const { exitCode, code } = report;
  const message = terminal.masked(report.message);
  const hint = report.hint && terminal.masked(report.hint);

  if (terminal.json && !terminal.hasOutput) {
    terminal.printJson(exitCode === 0 ? {} : { error: { code, message, hint: hint ?? null } });
  }

  if (!SILENT_CODES.test(code)) {
    const drawn = await drawUsageError({ exitCode, code, message, hint }, terminal, progress);
    if (drawn === undefined) {
      terminal.error(message, hint);
    } else {
      terminal.printError(drawn);
    }
    if (terminal.verbosity > 0) {
      terminal.printError(terminal.masked(inspect(error)).split('\n').map(printable).join('\n'));
    }
  }

  // The command may have set a higher code before it failed: a finding still gives 2 if the pipe then closes.
  return exitCode > 2 ? exitCode : Math.max(exitCode, progress.session?.exitCode ?? 0);
}
