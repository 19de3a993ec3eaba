/** Runs an oclif command that knows nothing of us, keeping as many of our conventions as it can. */
import { meansTrue } from '../sdk/parameters/value-types.js';
import { BadParameter, isOclifError, isStocktakeError, messageOf } from '../errors.js';
import type { CommandInfo } from '../sdk/command-info.js';
import { helpHint, type ParsedLine } from './parser/parse-line.js';
import type { CommandClass, LoadedCommand } from './runtime/loaded-command.js';
import { Invocation } from './runtime/invocation.js';
import type { Session } from './runtime/session.js';
import { diverting } from './terminal/divert.js';

/** The line without the global flags, and with what the environment and config files add. */
async function buildArgv(
  session: Session,
  command: LoadedCommand,
  line: ParsedLine,
): Promise<string[]> {
  // Its own parser is the judge of the rest, since it may let a flag take several words.
  if (line.error?.code === 'unknown_flag') {
    throw line.error;
  }

  const given = await new Invocation(session, command, false).collectTexts(line);

  const added = [...given].flatMap(([{ info, declaration }, { texts, source }]) => {
    const readsItself = source.kind === 'environment' && source.variable === declaration.env;
    if (info.global || source.kind === 'flag' || readsItself) {
      return [];
    }
    if (info.kind === 'value') {
      return texts.map((text) => `--${info.name}=${text}`);
    }

    if (meansTrue(texts[0] ?? '')) {
      return [`--${info.name}`];
    }
    return declaration.negation ? [`--${declaration.negation}`] : [];
  });

  const { tokens } = line;
  const typed = tokens.map((token) => {
    if (token.type !== 'flag') {
      return [token.text];
    }

    const declared = command.flags.find(({ info }) => info === token.flag)?.declaration;
    if (token.flag.global || (token.negated && !declared?.negation)) {
      return [];
    }
    return token.value === undefined ? [token.text] : [token.text, token.value];
  });
  if (session.terminal.json && command.definition?.enableJsonFlag) {
    added.push('--json');
  }

  const separator = tokens.findIndex(({ type }) => type === 'separator');
  return typed.toSpliced(separator === -1 ? typed.length : separator, 0, added).flat();
}

/** Its own copy of oclif and its colour libraries have yet to be used, and read these. */
function shareColorChoice({ terminal }: Session): void {
  const { level } = terminal.display.style;
  process.env.FORCE_COLOR = String(level);
  if (level === 0) {
    process.env.NO_COLOR = '1';
  } else {
    delete process.env.NO_COLOR;
  }
}

/** oclif passes on whatever a flag's or an argument's parser throws, and that is about what the user typed. */
function explainParseErrors(definition: CommandClass, info: CommandInfo): void {
  const prototype = definition.prototype as object;
  const parse = Reflect.get(prototype, 'parse') as (...values: unknown[]) => Promise<unknown>;
  Reflect.set(prototype, 'parse', function (this: unknown, ...values: unknown[]) {
    return parse.apply(this, values).catch((error: unknown) => {
      const isBug = error instanceof TypeError || error instanceof ReferenceError;
      if (isBug || isOclifError(error) || isStocktakeError(error)) {
        throw error;
      }

      const message = messageOf(error)
        .replace(/^Parsing (--\S+)\s+/, '$1: ')
        .replace(/\s*See more help with --help$/, '');
      throw new BadParameter(message, { hint: helpHint(info), cause: error });
    });
  });
}

export async function runPlain(
  session: Session,
  command: LoadedCommand,
  line: ParsedLine,
): Promise<void> {
  const { config, terminal } = session;
  const { definition, info } = command;
  const argv = await buildArgv(session, command, line);
  shareColorChoice(session);
  if (definition) {
    explainParseErrors(definition, info);
  }

  const speaksJson = terminal.json && definition?.enableJsonFlag;
  // Under --json, oclif would print its parser's insides as the error.
  if (speaksJson) {
    Reflect.set(definition.prototype as object, 'catch', (error: Error) => Promise.reject(error));
  }

  const run = (): Promise<unknown> => config.runCommand(info.id.replaceAll(' ', ':'), argv);
  const chunks: Buffer[] = [];
  if (speaksJson || !(terminal.json || terminal.quiet)) {
    await run();
  } else {
    await diverting(process.stdout, (data) => chunks.push(Buffer.from(data)), run);
  }
  if (terminal.json && !speaksJson && !terminal.hasOutput) {
    terminal.printJson({ output: Buffer.concat(chunks).toString() });
  }
}
