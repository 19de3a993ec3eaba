/** Reads any oclif definition, made by the SDK or not, as one kind of thing. */
import type { Arg, Deprecation, Flag } from '@oclif/core/interfaces';
import { extensionsOf } from '../../files/extensions.js';
import type { ParameterInfo, PathHint } from '../../sdk/command-info.js';
import { dedent } from '../../sdk/markup/dedent.js';
import { declarationOf, plainDefault, type Declaration } from '../../sdk/parameters/declaration.js';
import { booleanType, choose, type ValueType } from '../../sdk/parameters/value-types.js';

export type Definition = Flag<unknown> | Arg<unknown>;

type ComputeDefault = (context: {
  options: Definition;
  flags: Readonly<Record<string, unknown>>;
}) => unknown;

export interface Parameter {
  readonly info: ParameterInfo;
  readonly declaration: Declaration;
  readonly definition: Definition;
}

/** Where its author has not said, a flag with such a word in its name is taken to be unsafe in a project file. */
const RISKY_WORDS = new Set(
  'out output dest destination yes force fetch exec run command cmd script shell plugin registry url host proxy'
    .split(' ')
    .flatMap((word) => [word, `${word}s`]),
);

export function deprecationOf(
  given: boolean | string | Deprecation | undefined,
): string | undefined {
  if (typeof given !== 'object') {
    return given === true ? '' : given || undefined;
  }
  return given.message ?? (given.to === undefined ? '' : `use ${given.to} instead`);
}

function plainOclifType(definition: Definition, name: string): ValueType<unknown> {
  const isSwitch = 'type' in definition && definition.type === 'boolean';
  const choices =
    'options' in definition ? (definition.options as string[] | undefined) : undefined;
  // Its second argument is the command, which does not exist yet when values are parsed.
  const parse = definition.parse as (input: unknown, command: object, self: object) => unknown;
  // Each copy of oclif has its own `Flags.file` and `Flags.directory`, which only their parsers tell apart.
  const check = /\b(file|dir)Exists\b/.exec(String(parse))?.[1];
  const kind = check === 'file' ? 'file' : 'folder';
  return {
    placeholder: check ? kind.toUpperCase() : 'VALUE',
    paths: check ? { kind } : undefined,
    jsonType: isSwitch ? 'boolean' : 'string',
    choices,
    async parse(text, context) {
      const chosen = choices ? choose(text, choices) : text;
      const input = isSwitch ? await booleanType.parse(text, context) : chosen;
      return parse(input, { token: { input } }, { ...definition, name });
    },
  };
}

/** Without a summary, the first line of the description is the summary. */
function splitHelp(
  summary: string | undefined,
  description: string | undefined,
): Pick<Declaration, 'summary' | 'description'> {
  const [first, ...more] = (summary ?? description ?? '').split('\n');
  return {
    summary: first,
    description: summary ? description : more.join('\n').trim() || undefined,
  };
}

function fromPlainArg(arg: Definition, name: string): Declaration {
  return {
    kind: 'value',
    type: plainOclifType(arg, name),
    ...splitHelp(undefined, arg.description),
    multiple: 'multiple' in arg && arg.multiple,
    required: arg.required,
    hidden: arg.hidden,
    default: arg.default,
  };
}

/** A flag can say all that an argument can, and more. */
function fromPlainFlag(flag: Flag<unknown>, name: string): Declaration {
  const helpValue = flag.type === 'option' ? flag.helpValue : undefined;
  const deprecated = deprecationOf(flag.deprecated);
  return {
    ...fromPlainArg(flag, name),
    ...splitHelp(flag.summary, flag.description),
    kind: flag.type === 'boolean' ? 'switch' : 'value',
    panel: flag.helpGroup,
    char: flag.char,
    aliases: [...(flag.aliases ?? []), ...(flag.charAliases ?? [])],
    negation: flag.type === 'boolean' && flag.allowNo ? `no-${name}` : undefined,
    placeholder: [helpValue ?? []].flat()[0]?.replace(/^<(.*)>$/, '$1'),
    env: flag.env,
    deprecated: deprecated === '' || deprecated,
    dependsOn: flag.dependsOn,
    exclusive: flag.exclusive,
  };
}

function fromPlainOclif(definition: Definition, name: string): Declaration {
  return 'type' in definition ? fromPlainFlag(definition, name) : fromPlainArg(definition, name);
}

/** What the config file of a cloned repository may do with the parameter. */
function projectRights(
  name: string,
  { type, prompt, runs, eager, projectConfig }: Declaration,
): Pick<ParameterInfo, 'projectConfig' | 'staysInProject' | 'staysOn'> {
  const hasRiskyName = name.split('-').some((word) => RISKY_WORDS.has(word));
  const isRisky = [type.writes, prompt, runs, eager, hasRiskyName].some(Boolean);
  return {
    projectConfig: Boolean(projectConfig ?? !isRisky),
    staysInProject: projectConfig === 'inside' || undefined,
    staysOn: projectConfig === 'on' || undefined,
  };
}

/** A description that stands alone serves as the summary. */
function helpTexts({
  summary,
  description,
}: Declaration): Pick<ParameterInfo, 'summary' | 'description'> {
  return {
    summary: dedent(summary ?? description ?? ''),
    description: summary === undefined ? undefined : description && dedent(description),
  };
}

function defaultHelpOf(declaration: Declaration): string | undefined {
  const value = plainDefault(declaration);
  const isNothing = value === undefined || (declaration.kind !== 'value' && !value);
  return (
    declaration.defaultHelp ?? (isNothing ? undefined : [value].flat().join(', ') || undefined)
  );
}

function withBothSpellings(paths: PathHint): PathHint {
  const extensions = extensionsOf(paths);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- released plugins read it
  return { ...paths, extensions, endings: extensions };
}

export function parameterOf(
  name: string,
  definition: Definition,
  role: ParameterInfo['role'],
  declaredBy: string,
): Parameter {
  const declaration = declarationOf(definition) ?? fromPlainOclif(definition, name);
  const { kind, type, runs } = declaration;
  const onByDefault = kind === 'switch' && declaration.default === true;
  const info: ParameterInfo = {
    name,
    role,
    kind,
    char: declaration.char,
    aliases: declaration.aliases ?? [],
    negation: declaration.negation ?? (onByDefault ? `no-${name}` : undefined),
    multiple: declaration.multiple ?? false,
    required: declaration.required ?? false,
    hidden: declaration.hidden ?? false,
    secret: declaration.secret ?? false,
    declaredBy,
    global: declaredBy === '',
    ...projectRights(name, declaration),
    ...helpTexts(declaration),
    panel: declaration.panel,
    placeholder: declaration.placeholder ?? type.placeholder,
    jsonType: type.jsonType ?? 'string',
    choices: type.choices,
    range: kind === 'value' ? type.range : undefined,
    paths: type.paths && withBothSpellings(type.paths),
    default: plainDefault(declaration),
    defaultHelp: defaultHelpOf(declaration),
    env: declaration.env,
    deprecated: deprecationOf(declaration.deprecated),
    completes: Boolean(declaration.complete ?? type.complete),
    runs,
  };
  return { info, declaration, definition };
}

/** The default, as one input for each value. `flags` holds the values so far, for a default that is computed. */
export async function defaultInputs(
  { declaration, definition, info }: Parameter,
  flags: Readonly<Record<string, unknown>>,
): Promise<readonly unknown[] | undefined> {
  let value = declaration.default;
  // Only a plain oclif flag can compute its default.
  if (typeof definition.default === 'function') {
    value = await (definition.default as ComputeDefault)({ options: definition, flags });
  }

  if (value === undefined) {
    return undefined;
  }
  return info.multiple ? [value].flat() : [value];
}

/** Of two flags with one name, the earlier stands. So does its letter. */
export function mergeFlags(...groups: (readonly Parameter[])[]): Parameter[] {
  const merged: Parameter[] = [];
  for (const flag of groups.flat()) {
    const { name, char } = flag.info;
    if (merged.some(({ info }) => info.name === name)) {
      continue;
    }

    const taken = merged.some(({ info }) => [info.char, ...info.aliases].includes(char));
    merged.push(taken ? { ...flag, info: { ...flag.info, char: undefined } } : flag);
  }

  return merged;
}

export function flagsOf(
  definitions: Readonly<Record<string, Definition>> | undefined,
  declaredBy: string,
): Parameter[] {
  return Object.entries(definitions ?? {}).map(([name, flag]) =>
    parameterOf(name, flag, 'flag', declaredBy),
  );
}
