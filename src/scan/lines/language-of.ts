/** Names a file's language from its name, its extension or its first line. */

/** Plain data, so that it can be sent to threads. */
export interface LanguageIndex {
  /** Every language's name. */
  readonly all: readonly string[];
  /** In lower case. */
  readonly extensions: ReadonlyMap<string, string>;
  readonly names: ReadonlyMap<string, string>;
  readonly interpreters: ReadonlyMap<string, string>;
  /** Each language's name and other names, in lower case and with dashes for spaces. */
  readonly aliases: ReadonlyMap<string, string>;
}

export const PLAIN_TEXT = 'Text';

export function languageByName(
  { names, extensions }: LanguageIndex,
  name: string,
): string | undefined {
  let language = names.get(name);
  const lower = name.toLowerCase();
  // The longest extension first: ".blade.php" is not ".php".
  for (let dot = lower.indexOf('.'); !language && dot !== -1; dot = lower.indexOf('.', dot + 1)) {
    language = extensions.get(lower.slice(dot));
  }

  return language ?? names.get(/^(Dockerfile|Makefile)\./.exec(name)?.[1] ?? '');
}

export function aliasOf(name: string): string {
  return name.toLowerCase().replaceAll(' ', '-');
}

export function languageByAlias({ aliases }: LanguageIndex, name: string): string | undefined {
  return aliases.get(aliasOf(name));
}

/** As in `-*- C++ -*-`, by which the headers of the standard library say what they are. */
export function languageByModeline(index: LanguageIndex, start: Buffer): string | undefined {
  const [, mode] =
    /-\*- *(?:mode: *)?([\w+#-]+) *(?:;|-\*-)/i.exec(start.toString('latin1', 0, 200)) ?? [];
  return mode === undefined ? undefined : languageByAlias(index, mode);
}

export function languageByShebang(
  { interpreters }: LanguageIndex,
  start: Buffer,
): string | undefined {
  if (start[0] !== 0x23 || start[1] !== 0x21) {
    return undefined;
  }

  const words = (start.toString('latin1', 2, 256).split('\n', 1)[0] ?? '').trim().split(/\s+/);
  const program =
    words
      .map((word) => word.slice(word.lastIndexOf('/') + 1))
      .find((word) => !/^(env$|-)|=/.test(word)) ?? '';
  return interpreters.get(program) ?? interpreters.get(program.replace(/[\d.]+$/, ''));
}
