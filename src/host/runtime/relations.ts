/** Flags that need each other, or cannot go together. */
import { validate } from '@oclif/core/parser';
import { UsageError, messageOf } from '../../errors.js';
import type { Context } from '../../sdk/context.js';
import type { Parameter } from './parameter.js';
import { helpHint } from '../parser/parse-line.js';
import type { LoadedCommand } from './loaded-command.js';
import { placeOf } from './value-sources.js';

export function excludes(a: Parameter, b: Parameter): boolean {
  const names = (from: Parameter, to: Parameter): boolean =>
    from.declaration.exclusive?.includes(to.info.name) ?? false;
  return names(a, b) || names(b, a);
}

/** The values of the flags that have one from somewhere other than their default. */
type GivenValues = Readonly<Record<string, unknown>>;

function checkPairs(flags: readonly Parameter[], given: GivenValues, context: Context): void {
  const named = (name: string): string => {
    const source = context.source(name);
    const place =
      source?.kind === 'file'
        ? placeOf(source, context.cwd)
        : source?.kind === 'environment' && source.variable;
    return place ? `--${name} (from ${place})` : `--${name}`;
  };

  const present = flags.filter((flag) => flag.info.name in given);
  for (const flag of present) {
    const { name } = flag.info;
    const conflicting = present.find((other) => excludes(flag, other));
    if (conflicting) {
      throw new UsageError(`${named(name)} cannot be used with ${named(conflicting.info.name)}`, {
        hint: 'leave one of them out',
      });
    }

    const missing = flag.declaration.dependsOn?.find((needed) => !(needed in given));
    if (missing !== undefined) {
      throw new UsageError(`${named(name)} needs --${missing}`, {
        hint: `add --${missing}, or leave --${name} out`,
      });
    }
  }
}

/** The rarer relations of plain oclif flags are left to oclif. */
async function checkWithOclif(
  { flags, info, definition }: LoadedCommand,
  given: GivenValues,
): Promise<void> {
  const rarer = ['exactlyOne', 'atLeastOne', 'combinable', 'relationships'];
  const related = flags.filter((flag) => rarer.some((key) => key in flag.definition));
  if (related.length === 0 && !definition?.constraints) {
    return;
  }

  const definitions = flags.map(({ info: { name }, definition: own }) => [
    name,
    { ...own, name, required: false },
  ]);
  try {
    await validate({
      input: {
        argv: [],
        args: {},
        strict: false,
        context: undefined,
        constraints: definition?.constraints,
        flags: Object.fromEntries(definitions) as never,
      },
      output: {
        flags: given,
        args: {},
        argv: [],
        raw: [],
        metadata: { flags: {} },
        nonExistentFlags: [],
      },
    });
  } catch (error) {
    const reasons = messageOf(error)
      .split('\n')
      .filter((line) => line.startsWith(' '));
    throw new UsageError(reasons.map((line) => line.trim()).join('; ') || messageOf(error), {
      hint: helpHint(info),
    });
  }
}

export async function checkRelations(
  command: LoadedCommand,
  given: GivenValues,
  context: Context,
): Promise<void> {
  checkPairs(command.flags, given, context);
  await checkWithOclif(command, given);
}
