/** Finds the schemas that claim a file by its path, in a catalog of SchemaStore's form. */
import picomatch from 'picomatch/posix.js';
import { isRecord } from '../../json.js';
import { nameOf } from '../../text/names.js';
import { COMMON_FOLDERS, COMMON_WORDS } from './common-names.js';

export interface Claim {
  readonly glob: string;
  readonly url: string;
  /** Anyone might give this name to data of their own. */
  readonly isCommon: boolean;
}

interface Pattern {
  /** As the catalog has it. */
  readonly glob: string;
  /** The same with `*` for each `!(...)`, whose names are among the `excluded`. */
  readonly plain: string;
  readonly url: string;
  /** What every matching path ends in, which spares compiling nearly all of 3,000 globs. */
  readonly tail: string;
  /** Some text that every matching path holds, for the globs whose tail says little. */
  readonly literal: string;
  readonly excluded: readonly string[];
}

/** Takes a path from the repository's root. Gives groups of equally specific claims, the best first. */
export type SchemaCatalog = (path: string) => Claim[][];

const EXTENSION = /\.(?:\{[\w,]*\}|jsonc?|json5|ya?ml|toml)$/;
const ANYTHING_BUT = /!\([^()]*\)/g;

/** The longest name or part of one, before any group or escape. */
function literalIn(glob: string): string {
  const plain = glob.includes('|') ? '' : (/^[^{[(\\!@+"]*/.exec(glob)?.[0] ?? '');
  return (plain.match(/[\w-][\w.-]*/g) ?? []).reduce((a, b) => (b.length > a.length ? b : a), '');
}

function foldersIn(glob: string): string {
  return glob
    .replace(/[^/]*$/, '')
    .replace(/[*?]/g, '')
    .split('/')
    .filter(Boolean)
    .join('/');
}

/** A pattern with a folder beats a bare name. Then the longer wins: `tsconfig.json` beats `*.json`. */
function rankOf(glob: string): number {
  const literal = glob.replace(EXTENSION, '').replace(/\*\*\/|[*?]/g, '');
  return (foldersIn(glob) === '' ? 0 : 1000) + literal.length;
}

function isCommon(glob: string): boolean {
  const folders = foldersIn(glob);
  const words =
    nameOf(glob)
      .replace(EXTENSION, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  if (!words.every((word) => COMMON_WORDS.has(word))) {
    return false;
  }
  // A catalog that claims every "*.yml" means it.
  if (folders === '') {
    return words.length > 0;
  }
  return [...COMMON_FOLDERS].some((common) => `${folders}/`.startsWith(`${common}/`));
}

/** To picomatch, `!(config).yml` also rules out `config-bug.yml`. A catalog means `config.yml` alone. */
function createPattern(glob: string, url: string, excluded: readonly string[]): Pattern {
  const plain = glob.replace(ANYTHING_BUT, '*');
  const exceptions = Array.from(glob.matchAll(ANYTHING_BUT), ({ index }) =>
    `${glob.slice(0, index)}@${glob.slice(index + 1)}`.replace(ANYTHING_BUT, '*'),
  );

  return {
    glob,
    plain,
    url,
    excluded: [...excluded, ...exceptions],
    tail: /[^*?)}\]/]*$/.exec(plain)?.[0] ?? '',
    literal: literalIn(plain),
  };
}

/** Undefined if `json` is not a catalog. */
export function catalogOf(json: unknown, base: string): SchemaCatalog | undefined {
  if (!isRecord(json) || !Array.isArray(json.schemas)) {
    return undefined;
  }

  const patterns = json.schemas.filter(isRecord).flatMap(({ url, fileMatch }): Pattern[] => {
    if (typeof url !== 'string' || !URL.canParse(url, base) || !Array.isArray(fileMatch)) {
      return [];
    }
    if (/^file:/i.test(url) && !base.startsWith('file:')) {
      return [];
    }

    const globs = fileMatch.filter(
      (glob): glob is string => typeof glob === 'string' && glob !== '',
    );
    const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
    const excluded = globs.filter(isNegated).map((glob) => glob.slice(1));
    return globs
      .filter((glob) => !isNegated(glob))
      .map((glob) => createPattern(glob, url, excluded));
  });

  const matchers = new Map<string, (path: string) => boolean>();
  const matches = (glob: string, path: string): boolean => {
    const matcher =
      matchers.get(glob) ?? picomatch(`**/${glob.replace(/^(\*\*|\.)?\//, '')}`, { dot: true });
    matchers.set(glob, matcher);
    return matcher(path);
  };

  return (path) => {
    // As with formats, "PACKAGE.JSON" is not "package.json", but "package.JSON" is.
    const tidy = path.replace(/\.[A-Z5]+$/, (extension) => extension.toLowerCase());
    const found = patterns.filter(
      ({ plain, tail, literal, excluded }) =>
        tidy.endsWith(tail) &&
        tidy.includes(literal) &&
        matches(plain, tidy) &&
        !excluded.some((other) => matches(other, tidy)),
    );
    const groups = new Map<number, Claim[]>();
    for (const { glob, plain, url } of found.sort((a, b) => rankOf(b.plain) - rankOf(a.plain))) {
      const claim = { glob, url: new URL(url, base).href, isCommon: isCommon(plain) };
      const group = groups.get(rankOf(plain)) ?? [];
      if (!group.some((other) => other.url === claim.url)) {
        groups.set(rankOf(plain), [...group, claim]);
      }
    }

    return [...groups.values()];
  };
}
