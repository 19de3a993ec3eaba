/** `Flags` and `Args`: oclif's own definitions, each carrying a declaration. */
import { custom as oclifArg } from '@oclif/core/args';
import { boolean as oclifSwitch, custom as oclifFlag } from '@oclif/core/flags';
import type { Arg, BooleanFlag, OptionFlag } from '@oclif/core/interfaces';
import {
  customType,
  declared,
  plainDefault,
  refuseParser,
  type CommonOptions,
  type CustomOptions,
  type Declaration,
  type Default,
  type FlagOptions,
  type Parsed,
  type Prompt,
  type ValueOptions,
} from './declaration.js';
import { inputFileType, outputFileType } from './file-types.js';
import { pathType } from './path-type.js';
import {
  booleanType,
  choiceType,
  choose,
  dateType,
  floatType,
  integerType,
  sizeType,
  stringType,
  type ValueType,
} from './value-types.js';

type Role = 'flag' | 'argument';
type Definition<As extends Role, T> = As extends 'flag' ? OptionFlag<T> : Arg<T>;
type Options<As extends Role, T, M, R, D, P> = ValueOptions<T, M, R, D, P> &
  (As extends 'flag' ? FlagOptions : unknown);

type Factory<As extends Role, T, Own = unknown> = <
  M extends boolean = false,
  R extends boolean = false,
  D extends Default<T, M> | undefined = undefined,
  P extends Prompt | undefined = undefined,
>(
  options?: Options<As, T, M, R, D, P> & Own,
) => Definition<As, Parsed<T, M, R, D, P>>;

/** The kinds that take a value, and so can be a flag or a positional alike. */
export interface ValueFactories<As extends Role> {
  readonly string: Factory<As, string>;
  readonly integer: Factory<As, number, Parameters<typeof integerType>[0]>;
  readonly float: Factory<As, number, Parameters<typeof floatType>[0]>;
  /** In bytes. */
  readonly size: Factory<As, number, Parameters<typeof sizeType>[0]>;
  readonly date: Factory<As, Date>;
  readonly path: Factory<As, string, Parameters<typeof pathType>[0]>;
  readonly inputFile: FileFactory<As, typeof inputFileType>;
  readonly outputFile: FileFactory<As, typeof outputFileType>;
  choice<
    const T extends string,
    M extends boolean = false,
    R extends boolean = false,
    D extends (M extends true ? readonly NoInfer<T>[] : NoInfer<T>) | undefined = undefined,
    P extends Prompt | undefined = undefined,
  >(
    options: Options<As, NoInfer<T>, M, R, D, P> & { readonly choices: readonly T[] },
  ): Definition<As, Parsed<T, M, R, D, P>>;
  /** With a parser of your own, or a reusable `ValueType`. */
  custom<
    T,
    M extends boolean = false,
    R extends boolean = false,
    D extends Default<NoInfer<T>, M> | undefined = undefined,
    P extends Prompt | undefined = undefined,
  >(
    options: CustomOptions<T> & Options<As, NoInfer<T>, M, R, D, P>,
  ): Definition<As, Parsed<T, M, R, D, P>>;
}

type FileFactory<As extends Role, F> = F extends (options?: infer Own) => ValueType<infer T>
  ? Factory<As, T, Own>
  : never;

interface SwitchOptions extends CommonOptions<boolean>, FlagOptions {
  readonly default?: boolean;
  /** The command that the flag stands for, such as `autocomplete install`. */
  readonly runs?: string;
}

type Given = Omit<Declaration, 'kind' | 'type'>;

/** What oclif's manifest, its static completion and other plugins read. */
function oclifOptions(declaration: Declaration): object {
  const { char, summary, description, panel, hidden, required, multiple, env } = declaration;
  return {
    char,
    summary,
    hidden,
    required,
    multiple,
    env,
    description: description ?? summary,
    helpGroup: panel,
    options: declaration.type.choices,
    default: plainDefault(declaration),
  };
}

/** oclif's own parser knows nothing of types, callbacks or the context, and would pass on text. */
function refuseOclifParser(): Promise<never> {
  const reason = 'the Flags and Args of stocktake/sdk need a class that extends its Command';
  return Promise.reject(new TypeError(reason));
}

function valueFlag(declaration: Declaration): object {
  const helpValue = declaration.placeholder ?? declaration.type.placeholder;
  const options = { ...oclifOptions(declaration), helpValue, multipleNonGreedy: true };
  return declared(oclifFlag({ ...options, parse: refuseOclifParser })(), declaration);
}

function positional(declaration: Declaration): object {
  const options = { ...oclifOptions(declaration), ignoreStdin: true };
  return declared(oclifArg({ ...options, parse: refuseOclifParser })(), declaration);
}

function switchFlag(declaration: Declaration): BooleanFlag<boolean> {
  const allowNo = declaration.negation?.startsWith('no-') ?? false;
  return declared(oclifSwitch({ ...oclifOptions(declaration), allowNo }), declaration);
}

function valueFactories<As extends Role>(
  define: (declaration: Declaration) => object,
): ValueFactories<As> {
  const of =
    <Own extends object>(typeOf: (options: Own) => ValueType<unknown>) =>
    (options?: Given & Own): object => {
      refuseParser(options ?? {});
      return define({ ...options, kind: 'value', type: typeOf(options ?? ({} as Own)) });
    };

  const factories: Record<keyof ValueFactories<As>, (options: never) => object> = {
    string: of(() => stringType),
    integer: of(integerType),
    float: of(floatType),
    size: of(sizeType),
    date: of(() => dateType),
    path: of(pathType),
    inputFile: of(inputFileType),
    outputFile: of(outputFileType),
    choice: of(({ choices }: { choices: readonly string[] }) => choiceType(choices)),
    custom: (options: Given & CustomOptions<unknown>) =>
      define({ ...options, kind: 'value', type: customType(options) }),
  };
  // The result types exist only for inference: at run time every definition has one shape.
  return factories as ValueFactories<As>;
}

export const Flags = {
  ...valueFactories<'flag'>(valueFlag),

  /** False unless given. With a default of `true`, help shows `--no-NAME`. */
  boolean(options: SwitchOptions = {}): BooleanFlag<boolean> {
    refuseParser(options);
    return switchFlag({ default: false, ...options, kind: 'switch', type: booleanType });
  },

  /** A switch with a name for each side: `dry: Flags.toggle({ off: 'wet' })`. */
  toggle<D extends boolean | undefined = undefined>(
    options: Omit<SwitchOptions, 'default'> & { readonly off: string; readonly default?: D },
  ): BooleanFlag<Parsed<boolean, false, false, D, undefined>> {
    refuseParser(options);
    return switchFlag({ ...options, kind: 'switch', type: booleanType, negation: options.off });
  },

  /** How often it was given: `-vvv` is 3. */
  counter(options: CommonOptions<number> & FlagOptions = {}): BooleanFlag<number> {
    refuseParser(options);
    const type = integerType({ min: 0 });
    const definition: object = switchFlag({ ...options, default: 0, kind: 'counter', type });
    return definition as BooleanFlag<number>;
  },
};

const positionals = valueFactories<'argument'>(positional);

export const Args = {
  ...positionals,

  /** One of two words, as true or false: `Args.toggle({ on: 'dry', off: 'wet' })`. */
  toggle<R extends boolean = false, D extends boolean | undefined = undefined>(
    options: ValueOptions<boolean, false, R, D, undefined> & { on: string; off: string },
  ): Arg<Parsed<boolean, false, R, D, undefined>> {
    const choices = [options.on, options.off];
    const parse = (text: string): boolean => choose(text, choices) === options.on;
    return positionals.custom<boolean, false, R, D>({
      ...options,
      type: { ...choiceType(choices), parse },
    });
  },

  /** A count, which as a positional is written as a number. */
  counter(options: CommonOptions<number> = {}): Arg<number> {
    return positionals.integer({ ...options, min: 0, default: 0 });
  },
};
