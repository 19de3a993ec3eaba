/** The rule about how names are written. */
import { BadParameter, messageOf } from '../../errors.js';
import type { Entry } from '../../snapshot/entry.js';
import { quote } from '../../text/escape.js';
import { nameOf } from '../../text/names.js';
import { didYouMean, listOf } from '../../text/suggest.js';
import type { RuleCheck, CheckedTree } from '../tree-check.js';

const [LOWER, UPPER] = ['[\\p{Ll}\\p{Lo}\\p{M}\\d]', '[\\p{Lu}\\p{Lo}\\p{M}\\d]'];
const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** For each case: what it accepts, and how it would spell some lower-case words. */
const CASES: Readonly<
  Record<string, readonly [pattern: string, spell: (words: string[]) => string]>
> = {
  'kebab-case': [`${LOWER}+(-${LOWER}+)*`, (words) => words.join('-')],
  snake_case: [`_*${LOWER}+(_+${LOWER}+)*_*`, (words) => words.join('_')],
  SCREAMING_SNAKE_CASE: [`${UPPER}+(_${UPPER}+)*`, (words) => words.join('_').toUpperCase()],
  camelCase: [
    `${LOWER}[\\p{L}\\p{M}\\d]*`,
    (words) => words.map((word, index) => (index ? capital(word) : word)).join(''),
  ],
  PascalCase: ['\\p{Lu}[\\p{L}\\p{M}\\d]*', (words) => words.map(capital).join('')],
  lowercase: ['\\P{Lu}+', (words) => words.join('-')],
};

const CASE_NAMES = Object.keys(CASES);

/** What is wrong with a name, if anything. */
type CaseCheck = (name: string, isFolder: boolean) => string | undefined;

export interface Convention {
  readonly glob: string;
  readonly check: CaseCheck | RegExp;
}

/** A project's pattern is run elsewhere, for this many names at a time. */
const BATCH = 2000;

function patternOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    throw new BadParameter('holds a broken regular expression', { hint: messageOf(error) });
  }
}

/** The pattern may match a name with or without its extension. */
async function checkByPattern(
  tree: CheckedTree,
  pattern: RegExp,
  entries: readonly Entry[],
): Promise<void> {
  const names = entries.flatMap(({ path, type }) => {
    const name = nameOf(path);
    return [name, type === 'dir' ? name : name.replace(/(?<=.)\.[^.]*$/, '')];
  });
  const fits = await tree.testRegExp(pattern, names);
  for (const [index, { path }] of entries.entries()) {
    if (!fits[2 * index] && !fits[2 * index + 1]) {
      tree.report({ path, message: `the name does not match ${String(pattern)}` });
    }
  }
}

function byCases(names: readonly string[]): CaseCheck {
  const tidy = (name: string): string => name.toLowerCase().replace(/[-_ ]|case$/g, '');
  const known = names.map((name) => {
    const found = CASE_NAMES.find((candidate) => tidy(candidate) === tidy(name));
    if (found) {
      return found;
    }
    throw new BadParameter('names no case that is known', {
      hint:
        didYouMean(name, CASE_NAMES) ?? `after "=", write ${listOf([...CASE_NAMES, '/regex/'])}`,
    });
  });
  const pattern = new RegExp(`^(${known.map((name) => CASES[name]?.[0]).join('|')})$`, 'u');
  return (name, isFolder) => {
    const dots = /^\.*/.exec(name)?.[0] ?? '';
    const parts = name.slice(dots.length).split('.');
    const extension = !isFolder && parts.length > 1 ? parts.splice(-1) : [];
    // Every part is checked, but "test" in "Button.test.tsx" is as good as part of the extension.
    const fits = (part: string, index: number): boolean =>
      pattern.test(part) || (index > 0 && /^[a-z\d]+$/.test(part));
    if (parts.every(fits)) {
      return undefined;
    }

    const wordsOf = (part: string): string[] =>
      part
        .replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
        .toLowerCase()
        .match(/[\p{L}\p{M}\d]+/gu) ?? [];
    const converted = parts.map((part, index) =>
      fits(part, index) ? part : (CASES[known[0] ?? '']?.[1](wordsOf(part)) ?? part),
    );
    return `the name is not ${listOf(known)}${converted.every(fits) ? `; rename it ${quote(dots + [...converted, ...extension].join('.'))}` : ''}`;
  };
}

/** `style` is `/regex/`, or cases with `|` between them. */
export function conventionOf(glob: string, style: string): Convention {
  const [, source, flags = ''] = /^\/(.*)\/([imsu]*)$/s.exec(style) ?? [];
  return {
    glob,
    check: source === undefined ? byCases(style.split('|')) : patternOf(source, flags),
  };
}

/** As in an ignore file, the last glob that matches decides. */
export function naming(tree: CheckedTree, conventions: readonly Convention[]): RuleCheck {
  const compiled = conventions.map(({ glob, check }) => ({
    check,
    matches: tree.matcher(glob, { contents: false, flag: 'naming' }),
    waiting: [] as Entry[],
  }));
  return {
    entry(entry) {
      // Every glob is tried, so that none seems to match nothing.
      const { check, waiting = [] } = compiled.filter(({ matches }) => matches(entry)).at(-1) ?? {};
      if (check instanceof RegExp) {
        return waiting.push(entry) < BATCH
          ? undefined
          : checkByPattern(tree, check, waiting.splice(0));
      }

      const message = check?.(nameOf(entry.path), entry.type === 'dir');
      if (message !== undefined) {
        tree.report({ path: entry.path, message });
      }
      return undefined;
    },
    async end() {
      for (const { check, waiting } of compiled) {
        if (check instanceof RegExp && waiting.length > 0) {
          await checkByPattern(tree, check, waiting);
        }
      }
    },
  };
}
