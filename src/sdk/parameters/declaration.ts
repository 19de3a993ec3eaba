/** What can be said about a parameter, and how that is attached to oclif's own definition. */
import type { Context, ParseContext } from '../context.js';
import type { ParameterInfo } from '../command-info.js';
import { contradiction, type Completer, type ValueType } from './value-types.js';

export interface PromptOptions {
  /** The summary, by default. */
  readonly message?: string;
  /** Do not show what is typed. Secrets never are. */
  readonly hidden?: boolean;
  /** Ask twice, and compare. */
  readonly confirm?: boolean;
}

export type Prompt = true | string | PromptOptions;

/** Text is parsed as if it had been typed: `'30d'`, `'2MB'`. */
export type Default<T, Multiple> = Multiple extends true ? readonly (T | string)[] : T | string;

/* eslint-disable @typescript-eslint/no-invalid-void-type -- a function without a return statement must fit */
type Callback<T> = (
  value: T,
  parameter: ParameterInfo,
  context: Context,
) => T | void | Promise<T | void>;
/* eslint-enable @typescript-eslint/no-invalid-void-type */

export interface CommonOptions<T> {
  /** One line for help. */
  readonly summary?: string;
  readonly description?: string;
  /** The title of its group in help. */
  readonly panel?: string;
  readonly hidden?: boolean;
  /** An environment variable that supplies it. */
  readonly env?: string;
  /** Throw `BadParameter` to refuse a value. It runs once all values are parsed. */
  readonly validate?: (
    value: T,
    parameter: ParameterInfo,
    context: Context,
  ) => void | Promise<void>;
  /** Runs after `validate`, and what it returns takes the value's place. Return nothing to keep the value. */
  readonly callback?: Callback<T>;
}

export interface FlagOptions {
  readonly char?: string;
  readonly aliases?: readonly string[];
  /** `true`, or what to use instead. */
  readonly deprecated?: true | string;
  /** Its `validate` and `callback` run before anything else is checked, so they can end the run with `context.exit()`. */
  readonly eager?: boolean;
  readonly dependsOn?: readonly string[];
  readonly exclusive?: readonly string[];
  /**
   * Whether a config file that came with a repository may set it. Say `false` if the flag runs
   * code or reaches the network. Flags that prompt, that say where to write, or that have a name such
   * as `url` or `exec` are refused unless you say `true`. `'inside'` allows only paths that lead to
   * somewhere inside that repository. `'on'` lets it turn a switch on, but never off.
   */
  readonly projectConfig?: boolean | 'inside' | 'on';
}

export interface ValueOptions<T, M, R, D, P> extends CommonOptions<T> {
  readonly multiple?: M;
  readonly required?: R;
  readonly default?: D;
  /** What help calls the default, where the value itself would say little. */
  readonly defaultHelp?: string;
  /** Ask for it when it is missing. */
  readonly prompt?: P;
  readonly placeholder?: string;
  /** Keeps the value out of help, logs and `config show`. */
  readonly secret?: boolean;
  readonly complete?: Completer;
}

/** The type that a declaration gives. A repeatable parameter that was not given is an empty list. */
export type Parsed<T, M, R, D, P> = [M] extends [true]
  ? T[]
  : [R] extends [true]
    ? T
    : [D | P] extends [undefined]
      ? T | undefined
      : T;

export interface CustomOptions<T> {
  readonly type?: ValueType<T>;
  readonly parse?: (text: string, context: ParseContext) => T | Promise<T>;
}

export interface Declaration
  extends Omit<ValueOptions<never, boolean, boolean, unknown, Prompt>, 'callback'>, FlagOptions {
  readonly callback?: (value: never, parameter: ParameterInfo, context: Context) => unknown;
  readonly kind: ParameterInfo['kind'];
  readonly type: ValueType<unknown>;
  readonly negation?: string | undefined;
  readonly runs?: string | undefined;
}

/** Registered, so that definitions made by another copy of the SDK are understood. */
const DECLARATION = Symbol.for('stocktake.declaration');

export function declarationOf(definition: object): Declaration | undefined {
  return (definition as { [DECLARATION]?: Declaration })[DECLARATION];
}

export function customType<T>({ type, parse }: CustomOptions<T>): ValueType<T> {
  if (type && parse) {
    contradiction('it has both a parser and a type');
  }
  if (parse) {
    return { placeholder: 'VALUE', parse };
  }
  return type ?? contradiction('a custom parameter needs a parser or a type');
}

/** For every kind but `custom`, whose type is already settled. */
export function refuseParser(options: object): void {
  if ('parse' in options || 'type' in options) {
    contradiction('it has both a parser and a type; use custom() for a parser of your own');
  }
}

function checkDefault({ type, required, multiple, default: given }: Declaration): void {
  if (required) {
    contradiction('it is required and has a default');
  }
  if (multiple && !Array.isArray(given)) {
    contradiction('its default must be a list');
  }

  const { min = -Infinity, max = Infinity } = type.range ?? {};
  for (const value of multiple ? (given as unknown[]) : [given]) {
    if (typeof value === 'number' && (value < min || value > max)) {
      contradiction(`the default ${String(value)} is out of range`);
    }
    if (typeof value === 'string' && type.choices?.includes(value) === false) {
      contradiction(`the default "${value}" is not one of the choices`);
    }
  }
}

function check(declaration: Declaration): void {
  const { char, multiple, prompt } = declaration;
  if (char !== undefined && !/^[a-z]$/i.test(char)) {
    contradiction(`char "${char}" is not a letter`);
  }
  if (prompt && multiple) {
    contradiction('a repeatable parameter cannot prompt');
  }
  if (declaration.default !== undefined) {
    checkDefault(declaration);
  }
}

export function declared<D extends object>(definition: D, declaration: Declaration): D {
  check(declaration);
  return Object.assign(definition, { [DECLARATION]: declaration });
}

/** For oclif's manifest, which holds defaults as JSON and is no place for a secret. */
export function plainDefault({ default: value, secret }: Declaration): ParameterInfo['default'] {
  const isPlain = (item: unknown): item is string | number =>
    typeof item === 'string' || typeof item === 'number';
  if (secret) {
    return undefined;
  }
  if (Array.isArray(value)) {
    return value.every(isPlain) ? value : undefined;
  }
  return isPlain(value) || typeof value === 'boolean' ? value : undefined;
}
