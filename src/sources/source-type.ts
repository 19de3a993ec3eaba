/** The type of a parameter that names a source: a path, or `PREFIX:NAME` for one that a plugin provides. */
import { existsSync, statSync } from 'node:fs';
import { BadParameter } from '../errors.js';
import type { Completion, Context, Host, SourceProvider } from '../sdk/context.js';
import { pathType, type PathOptions } from '../sdk/parameters/path-type.js';
import type { ValueType } from '../sdk/parameters/value-types.js';

export interface Provided {
  readonly provider: SourceProvider;
  /** What follows the colon. */
  readonly name: string;
}

/** One letter would be a drive. */
const PREFIXED = /^([a-z][a-z\d-]+):(.*)$/s;

export async function providerOf(text: string, host: Host): Promise<Provided | undefined> {
  const [, prefix, name = ''] = PREFIXED.exec(text) ?? [];
  if (prefix === undefined) {
    return undefined;
  }

  const provider = (await host.sources()).find((one) => one.prefix === prefix);
  return provider && { provider, name };
}

/** A file of that name wins. */
export async function providedAs(text: string, host: Host): Promise<Provided | undefined> {
  return existsSync(text) ? undefined : providerOf(text, host);
}

/** The first folder on the line so far, or else the working folder. */
export function folderOnLine({ command, values }: Context): string {
  const typed = command.args.flatMap(({ name }) => values[name]);
  const isFolder = (path: unknown): path is string =>
    typeof path === 'string' && existsSync(path) && statSync(path).isDirectory();
  return typed.find(isFolder) ?? '.';
}

export async function completeSource(partial: string, context: Context): Promise<Completion[]> {
  const { provider, name = '' } = (await providerOf(partial, context.host)) ?? {};
  const request = { folder: folderOnLine(context), invocation: context };
  return ((await provider?.complete?.(name, request)) ?? []).map((completion) => {
    const own = typeof completion === 'string' ? { value: completion } : completion;
    return { ...own, value: `${provider?.prefix ?? ''}:${own.value}` };
  });
}

export function sourceType(options: PathOptions = {}): ValueType<string> {
  const path = pathType({ dash: true, ...options });
  return {
    placeholder: 'SOURCE',
    paths: path.paths && { ...path.paths, prefixed: true },
    complete: completeSource,
    async parse(text, context) {
      const isPath = !PREFIXED.test(text) || existsSync(context.locate(text));
      const provided = isPath ? undefined : await providerOf(text, context.host);
      if (!provided) {
        return path.parse(text, context);
      }

      const { from } = context;
      if (from.kind === 'file' && from.project && !provided.provider.projectConfig) {
        throw new BadParameter('is a kind of source that a project file may not name', {
          hint: 'remove it there, and give it on the command line',
        });
      }
      return text;
    },
  };
}
