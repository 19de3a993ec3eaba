import type { FlagInput } from '@oclif/core/interfaces';
import { FORMATS } from '../documents/document.js';
import { BUILT_IN_RULES } from '../hooks/rules.js';
import { Args, Command, Flags, type Host } from '../sdk/index.js';
import {
  flagsOfRules,
  locationType,
  ruleType,
  schemaForType,
  typeForType,
} from '../services/validate/flag-types.js';
import { REPORTERS } from '../validate/reporters/index.js';
import type { ValidationJson } from '../validate/result.js';

const EXTENSIONS = ['.json', '.jsonc', '.json5', '.jsonl', '.ndjson', '.yaml', '.yml', '.toml'];

export default class Validate extends Command {
  static override summary = 'Check config files against their schemas, and the tree against rules.';
  static override description =
    "Checks JSON, JSONC, JSON5, JSON Lines, YAML and TOML files. In a folder it passes over what git ignores, .git and node_modules, and also looks for case conflicts, broken links and names that Windows refuses.\n\nA file's schema is the first of: --schema, --schema-for, the one that the file names, and the one that the catalog has for its name. Only --fetch, or a URL given to a flag, uses the network.";

  static override examples = [
    {
      description: 'Check this repository, with schemas from SchemaStore',
      command: 'stocktake validate --fetch',
    },
    {
      description: 'Check one file against one schema',
      command: 'stocktake validate app.yaml --schema app.schema.json',
    },
    {
      description: "Accept today's findings, and fail only on new ones from now on",
      command: 'stocktake validate --suppress-all',
    },
    {
      description: 'Enforce a policy in CI',
      command:
        "stocktake validate --budget 'dist/**=2MB' --naming '*.ts=kebab-case' --format github",
    },
  ];

  static override args = {
    path: Args.path({
      multiple: true,
      default: ['.'],
      dash: true,
      extensions: EXTENSIONS,
      summary: 'Files and folders to check, or - for stdin.',
    }),
  };

  static override flags = {
    exclude: Flags.string({
      multiple: true,
      placeholder: 'GLOB',
      summary: 'In a folder, pass over what a gitignore-style glob matches.',
      panel: 'Input',
    }),
    'force-exclude': Flags.boolean({
      summary: 'Apply --exclude to the paths that are named, too.',
      panel: 'Input',
      projectConfig: true,
    }),
    'ignore-unknown': Flags.boolean({
      summary: 'Pass over a named file that is of no known format.',
      panel: 'Input',
    }),
    'changed-since': Flags.string({
      placeholder: 'REV',
      summary: 'Check only files that differ from a git revision, or are untracked.',
      panel: 'Input',
    }),
    type: Flags.choice({
      choices: FORMATS,
      defaultHelp: 'by the name',
      summary: 'The format of the files that are named.',
      panel: 'Input',
    }),
    'type-for': Flags.custom({
      type: typeForType,
      multiple: true,
      summary: 'The format of the files that a glob matches.',
      panel: 'Input',
    }),
    schema: Flags.custom({
      type: locationType,
      summary: 'The schema of every file, or "none".',
      panel: 'Schemas',
    }),
    'schema-for': Flags.custom({
      type: schemaForType,
      multiple: true,
      summary: 'The schema of the files that a glob matches, or "none".',
      panel: 'Schemas',
    }),
    catalog: Flags.custom({
      type: locationType,
      defaultHelp: 'SchemaStore',
      summary: 'The catalog that finds schemas by file name, or "none".',
      panel: 'Schemas',
    }),
    fetch: Flags.boolean({
      summary: 'Download and cache the catalog and remote schemas.',
      panel: 'Schemas',
      projectConfig: false,
    }),
    'fetch-timeout': Flags.float({
      min: 0.1,
      max: 3600,
      default: 10,
      placeholder: 'SECONDS',
      summary: 'Give up on a download after this long.',
      panel: 'Schemas',
      projectConfig: true,
    }),
    'schema-cache': Flags.path({
      file: false,
      placeholder: 'DIR',
      defaultHelp: 'your cache folder',
      summary: 'Keep fetched schemas here, in files fit to commit.',
      panel: 'Schemas',
      projectConfig: 'inside',
    }),
    // Declared here as well as through their hook, so that they are in oclif's manifest.
    // The cast keeps their open set of names out of the type of `flags`.
    ...(flagsOfRules(BUILT_IN_RULES) as object),
    format: Flags.choice({
      choices: REPORTERS.map(({ name }) => name),
      default: 'text',
      summary: 'How to write the findings.',
      panel: 'Output',
    }),
    output: Flags.outputFile({
      char: 'o',
      summary: 'Write the findings to a file too.',
      panel: 'Output',
    }),
    'skip-rule': Flags.custom({
      type: ruleType,
      multiple: true,
      summary: 'Turn a rule off.',
      panel: 'Behaviour',
    }),
    strict: Flags.boolean({ summary: 'Fail on warnings too.', panel: 'Behaviour' }),
    'suppress-all': Flags.boolean({
      summary: "Record today's findings, so that only new ones fail.",
      panel: 'Suppressions',
      projectConfig: false,
    }),
    'prune-suppressions': Flags.boolean({
      summary: 'Remove the records of findings that no longer occur.',
      panel: 'Suppressions',
      projectConfig: false,
    }),
    suppressions: Flags.path({
      folder: false,
      extensions: ['.json'],
      defaultHelp: 'stocktake-suppressions.json',
      summary: 'The file that records known findings.',
      panel: 'Suppressions',
      projectConfig: 'inside',
    }),
  };

  static async pluginFlags(host: Host): Promise<FlagInput> {
    return flagsOfRules(await host.rules());
  }

  async run(): Promise<ValidationJson> {
    const { args, flags } = await this.parse(Validate);
    const { runValidate } = await import('../services/validate/run.js');
    return runValidate(
      args.path,
      {
        ...flags,
        typeFor: flags['type-for'],
        schemaFor: flags['schema-for'],
        fetchTimeout: flags['fetch-timeout'],
        skipRules: flags['skip-rule'],
        forceExclude: flags['force-exclude'],
        ignoreUnknown: flags['ignore-unknown'],
        changedSince: flags['changed-since'],
        schemaCache: flags['schema-cache'],
        suppressAll: flags['suppress-all'],
        pruneSuppressions: flags['prune-suppressions'],
      },
      this.context,
    );
  }
}
