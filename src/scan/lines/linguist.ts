/** Linguist's data, boiled down to the look-ups that name a file's language. */
import * as linguist from 'linguist-languages';
import { aliasOf, type LanguageIndex } from './language-of.js';
import { SYNTAXES } from './syntaxes.js';

interface Language {
  readonly name: string;
  readonly extensions?: readonly string[];
  readonly filenames?: readonly string[];
  readonly interpreters?: readonly string[];
  readonly aliases?: readonly string[];
}

/** Linguist has no language for these, or none that is likely. */
const SETTLED = { '.conf': 'INI' };

export function languageIndex(): LanguageIndex {
  const all: readonly Language[] = Object.values(linguist);
  const order = Object.keys(SYNTAXES);
  const known = order.flatMap((name) => all.filter((language) => language.name === name));
  const index = {
    all: [...new Set([...known, ...all].map(({ name }) => name))],
    extensions: new Map(Object.entries(SETTLED)),
    names: new Map<string, string>(),
    interpreters: new Map<string, string>(),
    aliases: new Map<string, string>(),
  };
  const claim = (map: Map<string, string>, keys: readonly string[] = [], name: string): void => {
    for (const key of keys) {
      if (!map.has(key)) {
        map.set(key, name);
      }
    }
  };

  // A language's first extension is its own, and goes before another's claim to it.
  for (const group of [known, all]) {
    for (const count of [1, undefined]) {
      for (const { name, extensions = [] } of group) {
        claim(
          index.extensions,
          extensions.slice(0, count).map((extension) => extension.toLowerCase()),
          name,
        );
      }
    }

    for (const { name, filenames, interpreters, aliases = [] } of group) {
      claim(index.aliases, [name, ...aliases].map(aliasOf), name);
      claim(index.names, filenames, name);
      claim(index.interpreters, interpreters, name);
    }
  }

  return index;
}
