/** The texts of a command's parameters, each from the highest layer that has some. */
import { expandWildcards } from '../../files/wildcards.js';
import type { ParsedLine } from '../parser/parse-line.js';
import { labelOf } from '../../sdk/command-info.js';
import type { Context, FlagDefault } from '../../sdk/context.js';
import type { StreamTerminal } from '../terminal/stream-terminal.js';
import type { LoadedCommand } from './loaded-command.js';
import type { Parameter } from './parameter.js';
import { excludes } from './relations.js';
import { fileMaySet, fromEnvironment, modeOf, placeOf } from './value-sources.js';

/** A Windows shell leaves wildcards to the program. */
function expandPaths(
  texts: readonly string[],
  { info, declaration }: Parameter,
): readonly string[] {
  if (!info.paths || declaration.type.writes) {
    return texts;
  }

  const paths = texts.flatMap(expandWildcards);
  return info.multiple || paths.length === 1 ? paths : texts;
}

export class GivenTexts {
  readonly byParameter = new Map<Parameter, FlagDefault>();

  /** Starts with the command line and the environment. */
  constructor(
    private readonly command: LoadedCommand,
    private readonly line: ParsedLine,
    private readonly terminal: StreamTerminal,
    private readonly context: Context,
  ) {
    const parameters = [...command.args, ...command.flags];
    for (const parameter of parameters) {
      const { role, name } = parameter.info;
      const typed = (role === 'flag' ? line.flags : line.args).get(name);
      const texts =
        typed && terminal.io.platform === 'win32' ? expandPaths(typed, parameter) : typed;
      this.#offer(parameter, texts && { texts, source: { kind: 'flag' } });
    }

    for (const parameter of parameters) {
      this.#offer(parameter, fromEnvironment(parameter.info, context.env));
    }

    this.#configureTerminal();
  }

  /** Takes what the defaults hooks offer, by flag name. */
  addDefaults(offered: readonly (readonly [string, FlagDefault])[]): void {
    const { terminal } = this;
    const { cwd } = this.context;
    for (const [name, value] of offered) {
      const flag = this.command.flags.find(({ info }) => info.name === name);
      const { source } = value;
      if (flag && source.kind === 'file' && !fileMaySet(source, flag.info, value.texts)) {
        terminal.warn(`${placeOf(source, cwd)}: a project file may not set "${name}"`);
      } else if (flag) {
        this.#offer(flag, value);
      }
    }

    this.#configureTerminal();
    for (const [{ info }, { texts, source }] of this.byParameter) {
      const origin = source.kind === 'file' ? placeOf(source, cwd) : source.kind;
      terminal.trace(`${labelOf(info)} is ${JSON.stringify(texts)} (${origin})`);
    }
  }

  /** Layers are offered from the highest down, so the first value for a parameter stands. */
  #offer(parameter: Parameter, value: FlagDefault | undefined): void {
    if (!value || this.byParameter.has(parameter)) {
      return;
    }

    // Two flags that exclude each other are an error only within one layer. Otherwise the higher wins.
    const isExcluded = [...this.byParameter].some(
      ([other, { source }]) => source.kind !== value.source.kind && excludes(parameter, other),
    );
    if (isExcluded) {
      return;
    }

    this.byParameter.set(parameter, value);
    if (parameter.info.secret) {
      for (const text of value.texts) {
        this.terminal.conceal(text);
      }
    }
  }

  #configureTerminal(): void {
    if (this.context.resilient) {
      return;
    }

    const textOf = (name: string): string | undefined =>
      [...this.byParameter].find(([{ info }]) => info.global && info.name === name)?.[1].texts[0];
    this.terminal.configure(modeOf(textOf));

    // A typed --verbose beats a quiet that comes from a lower layer.
    if (this.line.flags.has('verbose') && !this.line.flags.has('quiet')) {
      this.terminal.configure({ quiet: false });
    }
  }
}
