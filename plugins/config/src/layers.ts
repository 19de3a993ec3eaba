/** The config files, read, and the values that they hold for a flag. */
import { readFile } from 'node:fs/promises';
import {
  StocktakeError,
  UsageError,
  displayPath,
  nearest,
  parseDocument,
  quote,
  type CommandInfo,
  type Context,
  type ParameterInfo,
  type ParsedFile,
  type ValueSource,
} from 'stocktake/sdk';
import { EXTENSIONS, findFiles, formatOf, isStdin, type ConfigFile } from './discovery.js';
import { PROFILES, wordsOf } from './keys.js';

export type Table = Readonly<Record<string, unknown>>;

export interface Layer extends ConfigFile {
  readonly parsed: ParsedFile;
  readonly settings: Table;
}

export interface Found {
  readonly layer: Layer;
  readonly profile: string | undefined;
  /** From the top of the settings. */
  readonly path: readonly string[];
  readonly value: unknown;
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(table: unknown, path: readonly string[]): unknown {
  return path.reduce(
    (holder, key) => (isTable(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined),
    table,
  );
}

export function sourceOf(
  layer: Layer,
  path: readonly string[],
  target: 'key' | 'value' = 'value',
): ValueSource & { kind: 'file' } {
  const place = layer.parsed.placeOf([...layer.root, ...path]);
  const { start } = (target === 'key' ? place.key : undefined) ?? place.value;
  return {
    kind: 'file',
    file: layer.path,
    ...layer.parsed.positionOf(start),
    project: layer.layer === 'project',
  };
}

/** `stocktake.config.toml:3:13`. */
export function placeOf(
  layer: Layer,
  path: readonly string[],
  target: 'key' | 'value',
  context: Context,
): string {
  const { line, column } = sourceOf(layer, path, target);
  return [displayPath(layer.path, context.cwd), line, column].join(':');
}

export function badConfig(
  message: string,
  hint = 'fix the file, or ignore it with --no-config',
): UsageError {
  return new UsageError(message, { code: 'bad_config', hint });
}

export async function readBytes(file: ConfigFile, context: Context): Promise<Buffer> {
  try {
    return await readFile(file.path);
  } catch (error) {
    const reason = /^\w+: ([^,]+)/.exec((error as Error).message)?.[1] ?? 'it cannot be read';
    throw new StocktakeError(
      `cannot read the config file ${quote(displayPath(file.path, context.cwd))}: ${reason}`,
      {
        code: 'config_unreadable',
        hint: 'check its path and its permissions, or use --no-config',
        cause: error,
      },
    );
  }
}

/** Stdin can be read only once, and each hook and command has its own copy of this module. */
const PIPED = Symbol.for('stocktake.config.stdin');

/** Stdin has no name to tell its format by. */
async function parseStdin({ terminal }: Context): Promise<ParsedFile> {
  const chunks: Buffer[] = [];
  for await (const chunk of terminal.stdin()) {
    chunks.push(chunk);
  }

  const content = Buffer.concat(chunks);
  const asToml = await parseDocument(content, 'toml');
  const other =
    asToml.problem && (await parseDocument(content, /^\s*\{/.test(asToml.text) ? 'jsonc' : 'yaml'));
  return other && isTable(other.value) ? other : asToml;
}

async function parseFile(
  file: ConfigFile,
  context: Context,
  content?: Buffer,
): Promise<ParsedFile> {
  if (!content && isStdin(file, context)) {
    const terminal: Context['terminal'] & { [PIPED]?: Promise<ParsedFile> } = context.terminal;
    return (terminal[PIPED] ??= parseStdin(context));
  }

  const format = formatOf(file);
  if (format) {
    return parseDocument(content ?? (await readBytes(file, context)), format);
  }
  throw badConfig(
    `cannot tell the format of the config file ${quote(displayPath(file.path, context.cwd))}`,
    `end its name in one of ${EXTENSIONS.join(', ')}`,
  );
}

export async function readLayer(
  file: ConfigFile,
  context: Context,
  content?: Buffer,
): Promise<Layer> {
  const name = displayPath(file.path, context.cwd);
  const parsed = await parseFile(file, context, content);
  if (parsed.problem && parsed.text.trim() !== '') {
    const { line, column, message } = parsed.problem;
    throw badConfig(`${[name, line, column].join(':')}: ${message}`);
  }

  const settings = valueAt(parsed.value, file.root) ?? {};
  if (isTable(settings)) {
    return { ...file, parsed, settings };
  }
  throw badConfig(
    `${placeOf({ ...file, parsed, settings: {} }, [], 'value', context)}: the settings must be a table of keys and values`,
  );
}

function profilesIn(layers: readonly Layer[]): string[] {
  return [
    ...new Set(
      layers.flatMap(({ settings }) =>
        isTable(settings[PROFILES]) ? Object.keys(settings[PROFILES]) : [],
      ),
    ),
  ];
}

export async function profileNames(context: Context): Promise<string[]> {
  const layers = await Promise.all(
    findFiles(context).map((file) => readLayer(file, context).catch(() => [])),
  );
  return profilesIn(layers.flat());
}

/** The profile that --profile, the environment or a file other than the project's names. */
export function activeProfile(layers: readonly Layer[], context: Context): string | undefined {
  const named = layers
    .filter(({ layer }) => layer !== 'project')
    .map(({ settings }) => settings.profile);
  const profile = [...named, context.values.profile].findLast((name) => typeof name === 'string');
  const known = profilesIn(layers);
  if (profile === undefined || known.includes(profile)) {
    return profile;
  }

  // A profile that is set for good need not exist in every project, or when files are ignored.
  const kind = context.source('profile')?.kind;
  if (kind !== 'flag' && (kind !== 'environment' || context.values['no-config'] === true)) {
    return undefined;
  }

  const guess = nearest(profile, known);
  const otherwise =
    known.length > 0
      ? `there are: ${known.join(', ')}`
      : `define it under [${PROFILES}.${profile}]`;
  throw badConfig(
    `no config file has a profile called ${quote(profile)}`,
    guess === undefined ? otherwise : `did you mean "${guess}"?`,
  );
}

/** Every value that the files hold for a flag of a command, lowest first. */
export function valuesFor(
  command: CommandInfo,
  flag: ParameterInfo,
  layers: readonly Layer[],
  profile: string | undefined,
): Found[] {
  const words = wordsOf(command.id);
  // An inherited flag may be set in the table that declares it, or in any nearer the command.
  const tables = Array.from({ length: words.length + 1 }, (_, length) =>
    words.slice(0, length),
  ).slice(wordsOf(flag.declaredBy).length);
  const scopes = profile === undefined ? [[]] : [[], [PROFILES, profile]];
  return layers.flatMap((layer) =>
    scopes.flatMap((scope) =>
      tables.flatMap((table) => {
        const path = [...scope, ...table, flag.name];
        const value = valueAt(layer.settings, path);
        // A table may be that of a command with the flag's name, as [config] is.
        const isOthers = isTable(value) && table.length < words.length;
        return value === undefined || value === null || isOthers
          ? []
          : [{ layer, profile: scope[1], path, value }];
      }),
    ),
  );
}

function describeExpected(flag: ParameterInfo, found: unknown): string {
  if (flag.multiple) {
    return 'a list of plain values';
  }
  if (flag.kind === 'switch') {
    return 'true or false';
  }
  return `one value, not ${Array.isArray(found) ? 'a list' : 'a table'}`;
}

/** A value as it would have been typed. */
export function textsOf(
  { layer, path, value }: Found,
  flag: ParameterInfo,
  context: Context,
): string[] {
  const items: unknown[] = flag.multiple && Array.isArray(value) ? value : [value];
  if (items.every((item) => typeof item !== 'object')) {
    return items.map(String);
  }

  const expected = describeExpected(flag, value);
  throw badConfig(`${placeOf(layer, path, 'value', context)}: ${flag.name} must be ${expected}`);
}
