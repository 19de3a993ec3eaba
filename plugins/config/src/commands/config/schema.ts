import { Command } from 'stocktake/sdk';
import { configSchema, type JsonSchema } from '../../schema.js';

export default class Schema extends Command {
  static override summary = 'Print a JSON Schema for config files, for your editor.';
  static override description =
    'It is made from the commands that are installed, so it covers plugins too. "stocktake validate" uses it without being told.';

  static override examples = [
    { description: 'Look at it', command: 'stocktake config schema' },
    {
      description: 'Save it for an editor',
      command: 'stocktake config schema > stocktake.schema.json',
    },
  ];

  async run(): Promise<JsonSchema> {
    const schema = await configSchema(await this.context.host.commands());
    this.terminal.print(JSON.stringify(schema, undefined, 2));
    return schema;
  }
}
