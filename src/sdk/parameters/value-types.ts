/** The types that a flag or a positional can have. */
import { BadParameter } from '../../errors.js';
import { parseDate } from '../../text/dates.js';
import { parseSize } from '../../text/sizes.js';
import { didYouMean, listOf } from '../../text/suggest.js';
import type { Completion, Context, ParseContext } from '../context.js';
import type { NumberRange, PathHint } from '../command-info.js';

export type Completer = (
  partial: string,
  context: Context,
) => readonly Completion[] | Promise<readonly Completion[]>;

/** A reusable type: how to read a value, and what help, completion and config should say of it. */
export interface ValueType<T> {
  /** Stands for the value in help. */
  readonly placeholder: string;
  /** Throws `BadParameter` if `text` is no such value. */
  parse(text: string, context: ParseContext): T | Promise<T>;
  readonly complete?: Completer | undefined;
  readonly choices?: readonly string[] | undefined;
  readonly range?: NumberRange | undefined;
  readonly paths?: PathHint | undefined;
  readonly jsonType?: 'boolean' | 'integer' | 'number' | 'string' | undefined;
  /** The value says where something will be written. */
  readonly writes?: boolean | undefined;
}

export interface NumberOptions extends NumberRange {
  /** Moves a value that is out of range to the nearest bound, instead of refusing it. */
  readonly clamp?: boolean;
}

/** A mistake in a plugin's source, so it is thrown as the class is defined. */
export function contradiction(reason: string): never {
  throw new TypeError(`contradictory parameter declaration: ${reason}`);
}

function bounded(
  type: ValueType<number> & { parse(text: string): number },
  { min, max, clamp }: NumberOptions,
): ValueType<number> {
  const [least, most] = [min ?? -Infinity, max ?? Infinity];
  if (least > most) {
    contradiction(`min ${String(min)} is above max ${String(max)}`);
  }
  if (min === undefined && max === undefined) {
    return clamp ? contradiction('clamp needs min or max') : type;
  }

  const bounds = [
    ...(min === undefined ? [] : [`at least ${String(min)}`]),
    ...(max === undefined ? [] : [`at most ${String(max)}`]),
  ];
  return {
    ...type,
    range: clamp ? undefined : { min, max },
    parse(text) {
      const value = type.parse(text);
      const within = Math.min(most, Math.max(least, value));
      if (clamp || within === value) {
        return within;
      }
      throw new BadParameter(value < least ? 'is too small' : 'is too large', {
        hint: `it must be ${listOf(bounds, 'and')}`,
      });
    },
  };
}

function parseInteger(text: string): number {
  const tidy = text.trim().replace(/(?<=\w)_(?=\w)/g, '');
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(tidy) ?? [];
  if (digits === undefined) {
    throw new BadParameter('is not a whole number', { hint: 'write digits, such as 10 or 0x1F' });
  }

  const value = Number(digits);
  if (!Number.isSafeInteger(value)) {
    throw new BadParameter('has too many digits', { hint: 'write a number below 2^53' });
  }
  return sign === '-' ? 0 - value : value;
}

function parseDecimal(text: string): number {
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  if (Number.isFinite(value)) {
    return value;
  }
  throw new BadParameter('is not a number', { hint: 'write a number such as 3, 0.5 or 1e-3' });
}

export const stringType: ValueType<string> = { placeholder: 'TEXT', parse: (text) => text };

export const dateType: ValueType<Date> = { placeholder: 'DATE', parse: (text) => parseDate(text) };

export function meansTrue(text: string): boolean {
  return /^(true|yes|y|on|1)$/i.test(text);
}

export const booleanType: ValueType<boolean> = {
  placeholder: 'BOOLEAN',
  jsonType: 'boolean',
  parse(text) {
    if (meansTrue(text)) {
      return true;
    }
    if (/^(false|no|n|off|0)$/i.test(text)) {
      return false;
    }
    throw new BadParameter('is not true or false', { hint: 'write true or false' });
  },
};

export function integerType(options: NumberOptions = {}): ValueType<number> {
  return bounded({ placeholder: 'N', jsonType: 'integer', parse: parseInteger }, options);
}

export function floatType(options: NumberOptions = {}): ValueType<number> {
  return bounded({ placeholder: 'NUMBER', jsonType: 'number', parse: parseDecimal }, options);
}

export function sizeType(options: NumberOptions = {}): ValueType<number> {
  return bounded({ placeholder: 'SIZE', parse: parseSize }, options);
}

/** Finds `text` among `choices`, in any letter case. */
export function choose<T extends string>(text: string, choices: readonly T[]): T {
  const found =
    choices.find((choice) => choice === text) ??
    choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
  if (found !== undefined) {
    return found;
  }
  throw new BadParameter(`is not one of ${listOf(choices)}`, {
    hint: didYouMean(text, choices) ?? 'choose one of those',
  });
}

export function choiceType<T extends string>(choices: readonly T[]): ValueType<T> {
  if (choices.length === 0) {
    contradiction('a choice needs something to choose from');
  }
  return { placeholder: 'CHOICE', choices, parse: (text) => choose(text, choices) };
}
