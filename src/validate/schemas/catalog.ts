/** Finds a file's schema by its name, in a catalog of SchemaStore's form. */
import picomatch from 'picomatch/posix.js';
import { isRecord } from '../../documents/document.js';
import { nameOf } from '../../text/names.js';

interface Claim {
  readonly glob: string;
  readonly url: string;
  /** What every matching path ends in, which spares compiling nearly all of 3,000 globs. */
  readonly tail: string;
  readonly excluded: readonly string[];
}

/** Takes an absolute path with `/`. */
export type SchemaCatalog = (path: string) => string | undefined;

function literalLength(glob: string): number {
  return glob.replace(/\*\*\/|[*?]/g, '').length;
}

/** Undefined if `json` is not a catalog. */
export function catalogOf(json: unknown, base: string): SchemaCatalog | undefined {
  if (!isRecord(json) || !Array.isArray(json.schemas)) return undefined;
  const claims = json.schemas.filter(isRecord).flatMap(({ url, fileMatch }): Claim[] => {
    if (typeof url !== 'string' || !URL.canParse(url, base) || !Array.isArray(fileMatch)) return [];
    const globs = fileMatch.filter(
      (glob): glob is string => typeof glob === 'string' && glob !== '',
    );
    const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
    const excluded = globs.filter(isNegated).map((glob) => glob.slice(1));
    return globs
      .filter((glob) => !isNegated(glob))
      .map((glob) => ({ glob, url, excluded, tail: /[^*?)}\]/]*$/.exec(glob)?.[0] ?? '' }));
  });
  // The most specific first: "tsconfig.json" before "*.json".
  claims.sort((a, b) => literalLength(b.glob) - literalLength(a.glob));

  const matchers = new Map<string, (path: string) => boolean>();
  const matches = (glob: string, path: string): boolean => {
    let matcher = matchers.get(glob);
    if (!matcher)
      matchers.set(
        glob,
        (matcher = picomatch(`**/${glob.replace(/^(\*\*)?\//, '')}`, { dot: true })),
      );
    return matcher(path);
  };
  return (path) => {
    // As with formats, "PACKAGE.JSON" is not "package.json", but "package.JSON" is.
    const tidy = path
      .replace(/^\//, '')
      .replace(/\.[A-Z5]+$/, (extension) => extension.toLowerCase());
    const name = nameOf(tidy);
    const claim = claims.find(
      ({ glob, tail, excluded }) =>
        name.endsWith(tail) &&
        matches(glob, tidy) &&
        !excluded.some((other) => matches(other, tidy)),
    );
    const url = claim && new URL(claim.url, base).href;
    return url?.startsWith('file:') && !base.startsWith('file:') ? undefined : url;
  };
}
