/** The type of `--format`: the report formats that plugins, the core among them, have registered. */
import { choose, type ValueType } from '../../sdk/parameters/value-types.js';

export const formatType: ValueType<string> = {
  placeholder: 'FORMAT',
  parse: async (text, { host }) =>
    choose(
      text,
      (await host.formats()).map(({ name }) => name),
    ),
  complete: async (_, { host }) =>
    (await host.formats()).map(({ name, summary }) => ({ value: name, description: summary })),
};
