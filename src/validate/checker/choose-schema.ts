/** Decides which schema a document has. */
import { dirname } from 'node:path';
import type { Document } from '../../documents/document.js';
import { StocktakeError, codeOf, messageOf } from '../../errors.js';
import { quote } from '../../text/escape.js';
import type { Gap } from '../result.js';
import type { Claim } from '../schemas/catalog.js';
import { BrokenSchema, NotCached } from '../schemas/schema-errors.js';
import { NO_SCHEMA, displayUrl, urlOf } from '../schemas/urls.js';
import type { FileJob, SchemaChoice } from './protocol.js';
import type { SchemaLibrary } from './schema-library.js';

export interface NoSchema {
  readonly none: string;
  readonly gap?: Gap;
}

/** Of a document's keys, the share that a schema must declare for the content to bear a match out. */
const MIN_SHARE = 0.75;

function choiceOf({ url, glob }: Claim, mayFetch: boolean, more = ''): SchemaChoice {
  return {
    url,
    mayFetch,
    source: 'catalog',
    reason: `the catalog gives it to ${quote(glob)}${more}`,
  };
}

/** The one claim whose schema the document plainly is written for. */
async function byContent(
  claims: readonly Claim[],
  value: unknown,
  mayFetch: boolean,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  const fitting: { choice: SchemaChoice; share: number }[] = [];
  let isLacking = false;
  for (const claim of claims) {
    const choice = choiceOf(claim, mayFetch, ', and the keys fit');
    try {
      const { share, tellingKeys } = (await library.compiled(choice)).fit(value);
      if (share >= MIN_SHARE && tellingKeys >= (claim.isCommon ? 2 : 1)) {
        fitting.push({ choice, share });
      }
    } catch (error) {
      // A schema that may well have nothing to do with this file must not fail the run.
      if (error instanceof NotCached) {
        isLacking = true;
      } else if (codeOf(error) === 'bad_schema_cache') {
        throw error;
      } else if (error instanceof StocktakeError) {
        await library.warn(error.message);
      } else if (!(error instanceof BrokenSchema)) {
        throw error;
      }
    }
  }

  const [best, second] = fitting.sort((a, b) => b.share - a.share);
  if (best && best.share !== second?.share) {
    return best.choice;
  }

  const glob = quote(claims[0]?.glob ?? '');
  if (isLacking) {
    return { none: `a schema that claims ${glob} is not in the cache`, gap: 'not-cached' };
  }

  const doubt =
    claims.length > 1
      ? `${String(claims.length)} schemas claim ${glob}`
      : `${glob} is a common name`;
  return {
    none: `no schema is a sure match: ${doubt}, and the content does not settle it`,
    gap: 'unsure',
  };
}

async function fromCatalog(
  path: string,
  value: unknown,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  const { catalog } = library.options;
  if (!catalog) {
    return { none: 'it names no schema, and the catalog is turned off' };
  }

  const { url, mayFetch, isGiven } = catalog;
  let groups: Claim[][];
  try {
    groups = (await library.catalog(url, mayFetch))(path);
  } catch (error) {
    const isLacking = error instanceof NotCached;
    if (isLacking && !isGiven) {
      return { none: 'the catalog is not in the cache', gap: 'not-cached' };
    }
    if (!isLacking && !(error instanceof BrokenSchema)) {
      throw error;
    }
    throw new StocktakeError(
      `cannot use the catalog ${displayUrl(url)}: ${isLacking ? 'it is not in the cache' : messageOf(error)}`,
      {
        code: isLacking ? 'not_cached' : 'bad_catalog',
        hint: isLacking ? 'add --fetch to download it' : 'check --catalog',
      },
    );
  }

  let doubt: NoSchema | undefined;
  for (const claims of groups) {
    const [sure, ...rivals] = claims.filter(({ isCommon }) => !isCommon);
    if (sure && rivals.length === 0) {
      return choiceOf(sure, mayFetch);
    }

    const settled = await byContent(claims, value, mayFetch, library);
    if (sure || 'url' in settled) {
      return settled;
    }

    doubt ??= settled;
  }

  return doubt ?? { none: 'it names no schema, and the catalog has none for it' };
}

export async function chooseSchema(
  { assigned, content, pathInProject }: FileJob,
  { schema: own, value }: Pick<Document, 'schema' | 'value'>,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  if (assigned && (!own || 'none' in assigned || assigned.source !== 'plugin')) {
    return assigned;
  }
  if (own?.location === NO_SCHEMA) {
    return { none: 'it says that it has no schema' };
  }
  if (own) {
    const url = urlOf(own.location, typeof content === 'string' ? dirname(content) : '.');
    return { url, mayFetch: library.options.fetch, source: 'file', reason: 'the file names it' };
  }
  if (pathInProject === undefined) {
    return { none: 'it names no schema' };
  }
  return fromCatalog(pathInProject, value, library);
}
