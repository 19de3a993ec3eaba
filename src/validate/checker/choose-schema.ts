/** Decides which schema a document has. */
import { dirname } from 'node:path';
import type { Document } from '../../documents/document.js';
import { StocktakeError, messageOf } from '../../errors.js';
import { quote } from '../../text/escape.js';
import type { Claim } from '../schemas/catalog.js';
import { BrokenSchema, NotCached } from '../schemas/schema-errors.js';
import { NO_SCHEMA, displayUrl, urlOf } from '../schemas/urls.js';
import type { FileJob, NoSchema, SchemaChoice } from './protocol.js';
import type { SchemaLibrary } from './schema-library.js';

/** Of a document's keys, the share that a schema must declare for the content to bear a match out. */
const MIN_SHARE = 0.75;

function acceptClaim({ url, glob }: Claim, mayFetch: boolean, more = ''): SchemaChoice {
  return {
    kind: 'schema',
    url,
    mayFetch,
    source: 'catalog',
    reason: `the catalog gives it to ${quote(glob)}${more}`,
  };
}

/** A schema that may have nothing to do with this file must not fail the run. A bug or a bad cache does. */
async function tolerateUnusable(error: unknown, library: SchemaLibrary): Promise<void> {
  if (error instanceof NotCached || error instanceof BrokenSchema) {
    return;
  }
  if (!(error instanceof StocktakeError) || error.code === 'bad_schema_cache') {
    throw error;
  }

  await library.warn(error.message);
}

/** `isLacking` says that one of the schemas could not be tried, since it is not cached. */
function explainDoubt(claims: readonly Claim[], isLacking: boolean): NoSchema {
  const glob = quote(claims[0]?.glob ?? '');
  if (isLacking) {
    return {
      kind: 'none',
      reason: `a schema that claims ${glob} is not in the cache`,
      gap: 'not-cached',
    };
  }

  const doubt =
    claims.length > 1
      ? `${String(claims.length)} schemas claim ${glob}`
      : `${glob} is a common name`;
  return {
    kind: 'none',
    reason: `no schema is a sure match: ${doubt}, and the content does not settle it`,
    gap: 'unsure',
  };
}

/** The one claim whose schema the document plainly is written for. */
async function chooseByContent(
  claims: readonly Claim[],
  value: unknown,
  mayFetch: boolean,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  const fitting: { choice: SchemaChoice; share: number }[] = [];
  let isLacking = false;
  for (const claim of claims) {
    const choice = acceptClaim(claim, mayFetch, ', and the keys fit');
    try {
      const { share, tellingKeys } = (await library.compile(choice)).fit(value);
      if (share >= MIN_SHARE && tellingKeys >= (claim.isCommon ? 2 : 1)) {
        fitting.push({ choice, share });
      }
    } catch (error) {
      isLacking ||= error instanceof NotCached;
      await tolerateUnusable(error, library);
    }
  }

  const [best, second] = fitting.sort((a, b) => b.share - a.share);
  if (best && best.share !== second?.share) {
    return best.choice;
  }
  return explainDoubt(claims, isLacking);
}

function explainCatalogError(error: NotCached | BrokenSchema, url: string): StocktakeError {
  const cannotUse = `cannot use the catalog ${displayUrl(url)}`;
  if (error instanceof NotCached) {
    return new StocktakeError(`${cannotUse}: it is not in the cache`, {
      code: 'not_cached',
      hint: 'add --fetch to download it',
    });
  }
  return new StocktakeError(`${cannotUse}: ${messageOf(error)}`, {
    code: 'bad_catalog',
    hint: 'check --catalog',
  });
}

async function chooseFromCatalog(
  path: string,
  value: unknown,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  const { catalog } = library.options;
  if (!catalog) {
    return { kind: 'none', reason: 'it names no schema, and the catalog is turned off' };
  }

  const { url, mayFetch, isGiven } = catalog;
  let groups: Claim[][];
  try {
    groups = (await library.loadCatalog(url, mayFetch))(path);
  } catch (error) {
    if (error instanceof NotCached && !isGiven) {
      return { kind: 'none', reason: 'the catalog is not in the cache', gap: 'not-cached' };
    }
    if (error instanceof NotCached || error instanceof BrokenSchema) {
      throw explainCatalogError(error, url);
    }
    throw error;
  }

  let doubt: NoSchema | undefined;
  for (const claims of groups) {
    const [sure, ...rivals] = claims.filter(({ isCommon }) => !isCommon);
    if (sure && rivals.length === 0) {
      return acceptClaim(sure, mayFetch);
    }

    const settled = await chooseByContent(claims, value, mayFetch, library);
    if (sure || settled.kind === 'schema') {
      return settled;
    }

    doubt ??= settled;
  }

  return doubt ?? { kind: 'none', reason: 'it names no schema, and the catalog has none for it' };
}

export async function chooseSchema(
  { assigned, content, pathInProject }: FileJob,
  { schema: own, value }: Pick<Document, 'schema' | 'value'>,
  library: SchemaLibrary,
): Promise<SchemaChoice | NoSchema> {
  // A flag overrules the schema that a file names. A plugin does not.
  if (assigned && (!own || assigned.kind === 'none' || assigned.source !== 'plugin')) {
    return assigned;
  }
  if (own?.location === NO_SCHEMA) {
    return { kind: 'none', reason: 'it says that it has no schema' };
  }
  if (own) {
    const url = urlOf(own.location, typeof content === 'string' ? dirname(content) : '.');
    return {
      kind: 'schema',
      url,
      mayFetch: library.options.fetch,
      source: 'file',
      reason: 'the file names it',
    };
  }
  if (pathInProject === undefined) {
    return { kind: 'none', reason: 'it names no schema' };
  }
  return chooseFromCatalog(pathInProject, value, library);
}
