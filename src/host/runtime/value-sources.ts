/** Finds a value for each flag that the command line left out, and names where values came from. */
import { dirname, isAbsolute, join } from 'node:path';
import { BadParameter, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import { displayPath } from '../../files/paths.js';
import { isInProject } from '../../files/project.js';
import { printable, quote } from '../../text/escape.js';
import type { Context, FlagDefault, ValueSource } from '../../sdk/context.js';
import { meansTrue } from '../../sdk/parameters/value-types.js';
import { labelOf, type ParameterInfo } from '../../sdk/command-info.js';
import type { Mode } from '../terminal/stream-terminal.js';

/** A comma between braces or brackets belongs to a glob or a regular expression. */
function splitAtCommas(text: string): string[] {
  const closers: string[] = [];
  const items: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    const closer = { '{': '}', '[': ']' }[character];
    if (closer !== undefined && text.includes(closer, at)) {
      closers.push(closer);
    } else if (character === closers.at(-1)) {
      closers.pop();
    } else if (character === ',' && closers.length === 0) {
      items.push(text.slice(start, at));
      start = at + 1;
    }
  }

  return [...items, text.slice(start)];
}

/** A list is a JSON array, or is separated by commas. */
function splitList(text: string): string[] {
  try {
    const parsed: unknown = JSON.parse(text);
    if (Array.isArray(parsed)) {
      return parsed.map(String);
    }
  } catch {
    // Then it is not JSON.
  }

  return splitAtCommas(text)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** A variable that is empty counts as unset. */
export function fromEnvironment(flag: ParameterInfo, env: Environment): FlagDefault | undefined {
  const text = flag.env === undefined ? undefined : env[flag.env];
  if (flag.env === undefined || !text) {
    return undefined;
  }

  const source = { kind: 'environment', variable: flag.env } as const;
  return { texts: flag.multiple ? splitList(text) : [text], source };
}

/** What the global flags ask of the terminal, as far as their texts make sense. */
export function modeOf(textOf: (flag: string) => string | undefined): Partial<Mode> {
  const mode: Record<string, boolean | number> = {};
  for (const name of ['json', 'quiet', 'color', 'yes']) {
    const text = textOf(name);
    if (text !== undefined) {
      mode[name] = meansTrue(text);
    }
  }

  const verbose = textOf('verbose');
  if (verbose !== undefined) {
    mode.verbose = Number(verbose) || 0;
  }
  return mode;
}

export function locate(path: string, from: ValueSource, { host, cwd }: Context): string {
  // Shells leave "--output=~/a" alone, and nothing else expands it.
  if (/^~[\\/]/.test(path) || (path === '~' && from.kind !== 'flag')) {
    return join(host.folders.home, path.slice(1));
  }
  if (from.kind !== 'file' || isAbsolute(path) || dirname(from.file) === cwd) {
    return path;
  }
  return join(dirname(from.file), path);
}

/** Holds for the file of any config plugin, whatever that plugin lets through. */
export function fileMaySet(
  { file, project }: ValueSource & { kind: 'file' },
  { projectConfig, staysInProject, staysOn }: ParameterInfo,
  texts: readonly string[],
): boolean {
  if (!project) {
    return true;
  }
  if (staysOn) {
    return texts.every(meansTrue);
  }
  return projectConfig && (!staysInProject || texts.every((text) => isInProject(text, file)));
}

/** `stocktake.config.toml:3:13`. */
export function placeOf(source: ValueSource & { kind: 'file' }, cwd: string): string {
  return [printable(displayPath(source.file, cwd)), source.line, source.column]
    .filter((part) => part !== undefined)
    .join(':');
}

/** A parser such as `new URL(text)` refuses a value by throwing an error of its own. */
export function asBadParameter(error: unknown): unknown {
  return isStocktakeError(error)
    ? error
    : new BadParameter(`was refused: ${messageOf(error)}`, { cause: error });
}

/** A message that starts with one of these verbs continues the sentence. Any other reads well after a colon. */
const PREDICATE =
  /^(is|was|has|does|must|may|can|cannot|could|should|would|will|needs|holds|contains|ends|starts|matches|lacks|names(?= (an?|no|the)\b))(n?'t)?\b/;

/** Completes a parser's or a callback's error with the parameter, the value and its source. */
export function parameterError(
  error: unknown,
  parameter: ParameterInfo,
  text: string,
  source: ValueSource,
  cwd: string,
): unknown {
  if (!isStocktakeError(error) || error.code === 'exit') {
    return error;
  }

  const place = source.kind === 'file' ? `${placeOf(source, cwd)}: ` : '';
  if (error.code !== 'bad_parameter') {
    // A path that a config file names and that is not there is that file's mistake.
    return place
      ? new UsageError(place + error.message, { code: error.code, hint: error.hint, cause: error })
      : error;
  }

  const label = source.kind === 'file' ? parameter.name : labelOf(parameter);
  const name = source.kind === 'environment' ? source.variable : label;
  const value = parameter.secret ? '' : ` ${quote(text)}`;
  const details = { hint: error.hint, cause: error };
  const joint = PREDICATE.test(error.message) ? ' ' : ': ';
  return new BadParameter(place + name + value + joint + error.message, details);
}
