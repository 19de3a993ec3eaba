/** The rules of `.gitattributes` files. Text here is one character per byte, as for git. */
import { countSlashes, folderVerdict } from '../files/glob.js';
import { nameToBytes } from '../text/names.js';

/** `true` if it is set, `false` if it is unset with `-`, or else its value. */
export type Attributes = Readonly<Record<string, string | boolean | undefined>>;

interface Rule {
  readonly pattern: string;
  readonly attributes: Attributes;
  /** From the folder of the rule's file to the one in question: empty, or ending in `/`. */
  readonly between: string;
}

interface Vocabulary {
  /** A rule that sets no attribute of such a name is dropped. */
  readonly wanted: RegExp;
  readonly macros: ReadonlyMap<string, Attributes>;
  /** `core.ignorecase`. Patterns and names are then compared in lower case. */
  readonly ignoreCase: boolean;
}

const LINE = /^\s*(?:"([^"]*)"|([^\s#!]\S*))(\s.*)/g;
const MACRO = '[attr]';

/** An escaped character, a set in brackets, or a run of capitals. */
const PATTERN_PART = /\\.|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|[A-Z]+/g;

/** Git folds only ASCII letters. */
function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}

/** As in git, a capital that is escaped, or that stands alone in brackets, is left to match nothing. */
function foldPattern(pattern: string): string {
  return pattern.replace(PATTERN_PART, (part) => {
    if (part.startsWith('[')) {
      return part
        .replace(/[A-Z]-[A-Z]/g, (range) => range + lowerAscii(range))
        .replaceAll('[:upper:]', '[:alpha:]');
    }
    return part.startsWith('\\') ? part : lowerAscii(part);
  });
}

function encodeName(name: string, { ignoreCase }: Vocabulary): string {
  const bytes = nameToBytes(name).toString('latin1');
  return ignoreCase ? lowerAscii(bytes) : bytes;
}

function attributesIn(words: string, { wanted, macros }: Vocabulary): Attributes {
  const attributes: Record<string, Attributes[string]> = {};
  for (const [, sign, name = '', value] of words.matchAll(/([-!]?)([^\s=]+)(?:=(\S*))?/g)) {
    if (!sign) {
      Object.assign(attributes, macros.get(name));
    }
    if (wanted.test(name)) {
      attributes[name] = sign === '!' ? undefined : !sign && (value ?? true);
    }
  }

  return attributes;
}

function linesOf(text: string): [pattern: string, words: string][] {
  return text
    .split('\n')
    .flatMap((line) =>
      Array.from(line.matchAll(LINE), ([, quoted, plain, words = '']): [string, string] => [
        quoted ?? plain ?? '',
        words,
      ]),
    );
}

function rulesIn(text: string, vocabulary: Vocabulary): Rule[] {
  return linesOf(text)
    .filter(([pattern]) => !pattern.startsWith(MACRO))
    .map(([pattern, words]) => ({
      pattern: vocabulary.ignoreCase ? foldPattern(pattern) : pattern,
      attributes: attributesIn(words, vocabulary),
      between: '',
    }))
    .filter(({ attributes }) => Object.keys(attributes).length > 0);
}

/** The rules in force in one folder. The last that matches decides. */
export class FolderAttributes {
  private constructor(
    private readonly vocabulary: Vocabulary,
    private readonly rules: readonly Rule[],
    /** Those of `.git/info/attributes`, which beat all others. */
    private readonly overrides: readonly Rule[],
  ) {}

  static atTop(
    wanted: RegExp,
    text: string,
    overrides: string,
    ignoreCase: boolean,
  ): FolderAttributes {
    const macros = new Map<string, Attributes>();
    const vocabulary = { wanted, macros, ignoreCase };
    for (const [pattern, words] of linesOf(`${MACRO}binary -text\n${text}\n${overrides}`)) {
      if (pattern.startsWith(MACRO)) {
        macros.set(pattern.slice(MACRO.length), attributesIn(words, vocabulary));
      }
    }

    return new FolderAttributes(
      vocabulary,
      rulesIn(text, vocabulary),
      rulesIn(overrides, vocabulary),
    );
  }

  /** Those of a subfolder, whose own file holds `text`. */
  below(name: string, text: string): FolderAttributes {
    const step = `${encodeName(name, this.vocabulary)}/`;
    const moved = (rule: Rule): Rule => ({ ...rule, between: rule.between + step });
    const rules = [...this.rules.map(moved), ...rulesIn(text, this.vocabulary)];
    return new FolderAttributes(this.vocabulary, rules, this.overrides.map(moved));
  }

  /** Gives the attributes of a file in this folder. It remembers each name, so do not keep it long. */
  matcher(): (name: string) => Attributes {
    const tests = [...this.rules, ...this.overrides].map((rule) => ({
      ...rule,
      matches:
        rule.pattern === '*' ? () => true : folderVerdict(rule.pattern, countSlashes(rule.between)),
    }));
    return (name) => {
      const found = {};
      const bytes = tests.length > 0 ? encodeName(name, this.vocabulary) : '';
      for (const { matches, between, attributes } of tests) {
        if (matches(between + bytes, false)) {
          Object.assign(found, attributes);
        }
      }

      return found;
    };
  }
}
