/** The flags that every command has, before or after its name. */
import { Flags } from './factories.js';

export const globalFlags = {
  json: Flags.boolean({ summary: 'Print the result as one JSON document.', panel: 'Output' }),
  quiet: Flags.boolean({ char: 'q', summary: 'Print errors only.', panel: 'Output' }),
  color: Flags.toggle({
    off: 'no-color',
    summary: 'Turn colour on or off, whatever the output is.',
    panel: 'Output',
  }),
  yes: Flags.boolean({
    char: 'y',
    summary: 'Answer yes to every confirmation.',
    panel: 'Behaviour',
    projectConfig: false,
  }),
  verbose: Flags.counter({
    char: 'v',
    summary: 'Say more on stderr; -vv says more still.',
    panel: 'Debug',
  }),
};

/** By its text, since a plugin may have a copy of the SDK, and a flag of its own with such a name. */
export function isGlobalFlag({ summary }: { readonly summary?: string }): boolean {
  return Object.values(globalFlags).some((flag) => flag.summary === summary);
}

/** The host answers these itself, so no command sees them and no config file sets them. */
export const hostFlags = {
  help: Flags.boolean({ char: 'h', summary: 'Show this help.', panel: 'Debug', runs: '--help' }),
  version: Flags.boolean({ summary: 'Show the version.', panel: 'Debug', runs: '--version' }),
};
