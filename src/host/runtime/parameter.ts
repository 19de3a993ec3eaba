/** Reads any oclif definition, made by the SDK or not, as one kind of thing. */
import type { Arg, Deprecation, Flag } from '@oclif/core/interfaces';
import { extensionsOf } from '../../files/extensions.js';
import type { ParameterInfo, PathHint } from '../../sdk/command-info.js';
import { dedent } from '../../sdk/markup/dedent.js';
import { declarationOf, plainDefault, type Declaration } from '../../sdk/parameters/declaration.js';
import { booleanType, choose, type ValueType } from '../../sdk/parameters/value-types.js';

export type Definition = Flag<unknown> | Arg<unknown>;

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

function fromPlainOclif(definition: Definition, name: string): Declaration {
  const flag = 'type' in definition ? definition : undefined;
  const option = flag?.type === 'option' ? flag : undefined;
  const [summary, ...more] = (flag?.summary ?? definition.description ?? '').split('\n');
  const deprecated = deprecationOf(flag?.deprecated);
  return {
    kind: flag?.type === 'boolean' ? 'switch' : 'value',
    type: plainOclifType(definition, name),
    summary,
    description: flag?.summary ? flag.description : more.join('\n').trim() || undefined,
    panel: flag?.helpGroup,
    char: flag?.char,
    aliases: [...(flag?.aliases ?? []), ...(flag?.charAliases ?? [])],
    negation: flag?.type === 'boolean' && flag.allowNo ? `no-${name}` : undefined,
    placeholder: [option?.helpValue ?? []].flat()[0]?.replace(/^<(.*)>$/, '$1'),
    multiple: 'multiple' in definition && definition.multiple,
    required: definition.required,
    hidden: definition.hidden,
    default: definition.default,
    env: flag?.env,
    deprecated: deprecated === '' || deprecated,
    dependsOn: flag?.dependsOn,
    exclusive: flag?.exclusive,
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
  const { kind, type, prompt, runs } = declaration;
  const onByDefault = kind === 'switch' && declaration.default === true;
  const hasRiskyName = name.split('-').some((word) => RISKY_WORDS.has(word));
  const risky = [type.writes, prompt, runs, declaration.eager, hasRiskyName].some(Boolean);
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
    projectConfig: Boolean(declaration.projectConfig ?? !risky),
    staysInProject: declaration.projectConfig === 'inside' || undefined,
    staysOn: declaration.projectConfig === 'on' || undefined,
    summary: dedent(declaration.summary ?? declaration.description ?? ''),
    description:
      declaration.summary === undefined
        ? undefined
        : declaration.description && dedent(declaration.description),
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
