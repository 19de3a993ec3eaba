/** A command's name belongs to the plugin that had it first. */
import type { Plugin } from '@oclif/core/config';

export class CommandNames {
  /** By name, with spaces. */
  readonly #owners = new Map<string, string>();
  /** The commands that take arguments. A word after one of these is an argument, and never a command. */
  readonly #takingArguments = new Set<string>();

  /** Takes out of `plugin` the commands and aliases that it cannot have, and says why for each. */
  claim(plugin: Plugin): string[] {
    const lost: string[] = [];
    const claims = (id: string, takesArguments: boolean): boolean => {
      const name = id.replaceAll(':', ' ');
      const objection = this.#objectionTo(name, plugin.name);
      if (objection !== undefined) {
        lost.push(objection);
        return false;
      }

      this.#owners.set(name, plugin.name);
      if (takesArguments) {
        this.#takingArguments.add(name);
      }
      return true;
    };

    plugin.commands = plugin.commands.flatMap((command) => {
      // A manifest from elsewhere may lack any of these.
      const {
        id,
        args = {},
        strict,
        aliases = [],
        hiddenAliases = [],
      } = command as Partial<typeof command>;
      const isClaimed = (name = ''): boolean =>
        claims(name, Object.keys(args).length > 0 || strict === false);
      if (!isClaimed(id)) {
        return [];
      }
      return {
        ...command,
        aliases: aliases.filter(isClaimed),
        hiddenAliases: hiddenAliases.filter(isClaimed),
      };
    });
    return lost;
  }

  #objectionTo(name: string, plugin: string): string | undefined {
    const owner = this.#owners.get(name) ?? plugin;
    if (owner !== plugin) {
      return `"${name}" belongs to ${owner}`;
    }

    const words = name.split(' ');
    const parent = words
      .slice(1)
      .map((_, index) => words.slice(0, index + 1).join(' '))
      .find((one) => this.#takingArguments.has(one) && this.#owners.get(one) !== plugin);
    return parent === undefined ? undefined : `"${name}" would hide an argument of "${parent}"`;
  }
}
