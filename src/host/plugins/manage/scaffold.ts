/** Writes a new plugin from the template. */
import { mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BadParameter, UsageError, ioError } from '../../../errors.js';
import { HOST_ROOT } from '../discover.js';
import type { Host } from '../../../sdk/context.js';
import { quote } from '../../../text/escape.js';

const TEMPLATE = join(HOST_ROOT, 'templates', 'plugin');

export interface Scaffold {
  readonly name: string;
  readonly folder: string;
  readonly command: string;
}

/** `@acme/stocktake-plugin-audit` goes in `stocktake-plugin-audit`, and has the command `audit`. */
export function scaffoldFor(name: string, host: Host): Scaffold {
  const [, folder] = /^(?:@[a-z\d][\w.-]*\/)?([a-z][a-z\d]*(?:[-_.][a-z\d]+)*)$/.exec(name) ?? [];
  if (folder === undefined || folder === 'stocktake') {
    throw new BadParameter('is not a name for a plugin', {
      hint: 'use lower-case letters, digits and dashes, such as stocktake-plugin-audit',
    });
  }

  const short = folder.replace(/^(stocktake-)?(plugin-)?(?=[a-z])/, '').replace(/[_.]/g, '-');
  const isTaken =
    host.plugins.every(({ name: other }) => other !== name) &&
    host.outlines().some(({ id }) => id === short);
  return { name, folder, command: isTaken ? `my-${short}` : short };
}

/** Returns the files that it wrote. */
export function writeScaffold({ name, folder, command }: Scaffold, version: string): string[] {
  const existing = statSync(folder, { throwIfNoEntry: false });
  if (existing && (!existing.isDirectory() || readdirSync(folder).length > 0)) {
    throw new UsageError(`${quote(folder)} is already there`, {
      hint: 'choose another name, or move it away',
    });
  }

  const fill = (text: string): string =>
    text
      .replaceAll('example-package', name)
      .replaceAll('example-command', command)
      .replaceAll('HOST_VERSION', version);
  const sources = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).filter((file) =>
    statSync(join(TEMPLATE, file)).isFile(),
  );
  // npm leaves files called .gitignore out of a package, so the template's has no dot.
  const files = new Map(
    sources.map((file) => [
      fill(file).replace(/^gitignore$/, '.gitignore'),
      fill(readFileSync(join(TEMPLATE, file), 'utf8')),
    ]),
  );
  files.set('.stocktake-host', `${HOST_ROOT}\n`);
  try {
    for (const [file, text] of files) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), text);
    }
  } catch (error) {
    if (!existing) {
      rmSync(folder, { recursive: true, force: true });
    }
    throw ioError(`write ${quote(folder)}`, error);
  }

  return [...files.keys()].map((file) => file.replaceAll('\\', '/')).sort();
}
