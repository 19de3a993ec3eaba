/** A setting that is passed over costs most commands a warning. But `validate` must not pass without its policy. */
import { StocktakeError, type Context, type ParameterInfo } from 'stocktake/sdk';

export function isGate({ command, resilient }: Context): boolean {
  return command.id === 'validate' && !resilient;
}

export function reportLapse(message: string, hint: string, context: Context): void {
  if (isGate(context)) {
    context.reportError(new StocktakeError(message, { code: 'config_not_applied', hint }));
  } else {
    context.terminal.warn(message, hint);
  }
}

/** The flags that turn a check on. Empty for a command that is no gate. */
export async function flagsOfRules(context: Context): Promise<Set<string>> {
  const rules = isGate(context) ? await context.host.rules() : [];
  return new Set(rules.flatMap(({ flags = {} }) => Object.keys(flags)));
}

/** For such a flag, whose value in a project's file has been refused. */
export function requireGivenOtherwise(flag: ParameterInfo, context: Context): void {
  if (context.typed(flag.name).length === 0 && !context.host.fromEnvironment(flag)) {
    const message = `the project's "${flag.name}" is not in force, so its rule was not applied`;
    reportLapse(message, `give --${flag.name} yourself, or remove the key`, context);
  }
}
