/** Prompts for a parameter that is missing. */
import { isStocktakeError } from '../../errors.js';
import { labelOf } from '../../sdk/command-info.js';
import type { FlagDefault } from '../../sdk/context.js';
import type { Prompt, PromptOptions } from '../../sdk/parameters/declaration.js';
import type { Terminal } from '../../sdk/terminal.js';
import type { Parameter } from './parameter.js';

function promptOptions(prompt: Prompt | undefined): PromptOptions {
  if (typeof prompt === 'object') {
    return prompt;
  }
  return { message: typeof prompt === 'string' ? prompt : undefined };
}

/** Asks until `accept` does not throw. It gets nothing if the user takes the default. */
export async function askFor(
  { info, declaration }: Parameter,
  terminal: Terminal,
  accept: (answer: FlagDefault | undefined) => Promise<void>,
): Promise<void> {
  const options = promptOptions(declaration.prompt);
  const choices = info.choices ? ` (${info.choices.join(', ')})` : '';
  const message = (options.message ?? (info.summary.replace(/\.$/, '') || info.name)) + choices;
  const question = {
    ...options,
    flag: labelOf(info),
    hidden: options.hidden ?? info.secret,
    default: info.default?.toString(),
  };

  for (;;) {
    const answer = await terminal.prompt(message, question);
    if (answer === '' && declaration.default === undefined) {
      continue;
    }

    try {
      await accept(answer === '' ? undefined : { texts: [answer], source: { kind: 'prompt' } });
      return;
    } catch (error) {
      if (!isStocktakeError(error) || error.exitCode > 2 || error.code === 'exit') {
        throw error;
      }

      terminal.error(error.message, error.hint);
    }
  }
}
