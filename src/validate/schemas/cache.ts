/** Downloaded schemas: in the user's cache folder, or in a project's folder that is fit to commit. */
import { hash } from 'node:crypto';
import { existsSync, lstatSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { decode } from '../../documents/decode.js';
import { StocktakeError, ioError, messageOf } from '../../errors.js';
import { writeFileAtomically } from '../../files/atomic-file.js';
import { readRegularFile } from '../../files/regular-file.js';
import { quote } from '../../text/escape.js';
import { canonical } from '../../json-schema/registry.js';
import { MAX_SCHEMA_BYTES, isRemote, withoutCredentials } from './urls.js';

export interface CacheOptions {
  /** The user's. Without one, nothing is remembered from run to run. */
  readonly cacheFolder?: string | undefined;
  /** The project's. It is used instead, so that a run that passes here passes where there is no other. */
  readonly schemaCache?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

export interface CachedCopy {
  /** After redirects. */
  readonly url: string;
  readonly etag: string | undefined;
  readonly bytes: Buffer;
}

const DIGEST_LENGTH = 12;

export function isCacheFile(absolute: string, folder: string): boolean {
  return /-[\da-f]{12}\.json$/.test(basename(absolute)) && dirname(absolute) === resolve(folder);
}

/** Indented, so that an update makes a readable diff, and without an ETag, which differs from mirror to mirror. */
function toCommit(url: string, text: string): string {
  try {
    return `${JSON.stringify({ version: 1, url, content: JSON.parse(text) as unknown }, undefined, 2)}\n`;
  } catch {
    return `${JSON.stringify({ version: 1, url, text }, undefined, 2)}\n`;
  }
}

export class SchemaCache {
  constructor(private readonly options: CacheOptions) {}

  /** For a run that cannot fetch: throws if a project's cache, which it relies on, is missing or damaged. */
  requireSound(wanted: string): void {
    const { schemaCache } = this.options;
    if (schemaCache === undefined) {
      return;
    }

    const path = this.pathOf(wanted) ?? '';
    const details = {
      code: 'bad_schema_cache',
      hint: 'check --schema-cache, or add --fetch to fill it',
    };
    if (!existsSync(schemaCache)) {
      throw new StocktakeError(`there is no schema cache ${quote(schemaCache)}`, details);
    }
    if (existsSync(path)) {
      throw new StocktakeError(`the cached schema ${quote(path)} is damaged`, details);
    }
  }

  /** A damaged copy is no copy. */
  read(wanted: string): CachedCopy | undefined {
    try {
      const stored = readRegularFile(this.pathOf(wanted) ?? '', 5 * MAX_SCHEMA_BYTES);
      const {
        url,
        etag,
        content,
        text = JSON.stringify(content),
      } = JSON.parse(decode(stored).text) as Record<string, unknown>;
      if (typeof text !== 'string' || typeof url !== 'string' || !isRemote(url)) {
        return undefined;
      }
      return {
        url: withoutCredentials(url),
        etag: typeof etag === 'string' ? etag : undefined,
        bytes: Buffer.from(text),
      };
    } catch {
      return undefined;
    }
  }

  /** A project's cache was asked for, so failing to write it is an error. */
  async write(wanted: string, { url: final, etag, bytes }: CachedCopy): Promise<void> {
    const { schemaCache, signal, onWarning } = this.options;
    const path = this.pathOf(wanted);
    if (path === undefined) {
      return;
    }

    // A redirect's query is often a signature, and references do not depend on it.
    const url = withoutCredentials(final).replace(/\?.*/s, '');
    const { text } = decode(bytes);
    try {
      await mkdir(dirname(path), { recursive: true });
      if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) {
        throw new Error(`${quote(path)} is not a regular file`);
      }

      const stored =
        schemaCache === undefined ? JSON.stringify({ url, etag, text }) : toCommit(url, text);
      await writeFileAtomically(path, stored, signal);
    } catch (error) {
      if (schemaCache !== undefined) {
        throw ioError(`write to the schema cache ${quote(schemaCache)}`, error);
      }

      onWarning?.(
        `schemas are not being cached: ${messageOf(error).replace(/"[^"]*\.json"/, quote(dirname(path)))}`,
      );
    }
  }

  pathOf(wanted: string): string | undefined {
    const { cacheFolder, schemaCache } = this.options;
    const url = canonical(withoutCredentials(wanted));
    const digest = hash('sha256', url);
    if (schemaCache === undefined) {
      return cacheFolder && join(cacheFolder, 'schemas', `${digest}.json`);
    }

    const { hostname, pathname } = new URL(url);
    const words =
      `${hostname}${pathname.replace(/\.(json|ya?ml)$/, '')}`.toLowerCase().match(/[a-z\d]+/g) ??
      [];
    return join(
      schemaCache,
      `${words.join('-').slice(-80).replace(/^-/, '')}-${digest.slice(0, DIGEST_LENGTH)}.json`,
    );
  }
}
