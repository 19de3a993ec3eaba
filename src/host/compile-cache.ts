/**
 * Keeps V8's compiled code from one run to the next, for a quicker start. Node.js has no
 * such cache before version 22. Losing it costs only time.
 */
import { mkdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { Script } from 'node:vm';
import type { Folders } from '../files/folders.js';
import { readCode, readSource, writeCode } from './compile-cache-files.js';

interface Compiled {
  readonly path: string;
  readonly sourceChecksum: number;
  readonly script: Script;
  /** 0 if no stored code was used. */
  readonly storedRank: number;
}

const COMMANDS = ['scan', 'report', 'validate'];
const LONG_RUN_SECONDS = 2;

/** Only the functions that a run has called are stored, so a scan and a help page each have their own. */
function kindOf(words: readonly string[]): string {
  const [first = ''] = words;
  const isHelp = words.includes('--help') || words.includes('-h');
  return isHelp ? 'help' : COMMANDS.includes(first) ? first : 'other';
}

/**
 * How fit a run's code is for later ones. In a long run V8 discards the code of the start, and a run that
 * fails has not reached all of it. Such code is kept only until a run of a higher rank.
 */
function rankOfRun(exitCode: number): number {
  if (process.uptime() > LONG_RUN_SECONDS) return 1;
  return exitCode === 0 ? 3 : 2;
}

export class CompileCache {
  readonly #folder: string;
  readonly #home: string;
  readonly #compiled: Compiled[] = [];

  constructor({ cache, home }: Folders, words: readonly string[]) {
    const runtime = `node${String(parseInt(process.versions.node))}-${process.arch}`;
    const base = process.env.NODE_COMPILE_CACHE || cache;
    this.#folder = join(base, 'compiled-code', `${runtime}-${kindOf(words)}`);
    this.#home = home;
  }

  /** The script's value is the module's function. `name` is the file's entry in the cache. */
  compile(filename: string, name: string): Script {
    const { text, checksum } = readSource(filename);
    const path = this.#folder + sep + name;
    const stored = readCode(path, checksum);
    const script = new Script(text, { filename, cachedData: stored?.code });
    const storedRank = stored && !script.cachedDataRejected ? stored.rank : 0;
    this.#compiled.push({ path, sourceChecksum: checksum, script, storedRank });
    return script;
  }

  /** For the end of the run, when the functions that were called have been compiled too. */
  save(exitCode: number): void {
    const rank = rankOfRun(exitCode);
    const improved = this.#compiled.filter(({ storedRank }) => storedRank < rank);
    try {
      if (improved.length === 0 || this.#isInAnothersHome()) return;
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      for (const { path, sourceChecksum, script } of improved)
        writeCode(path, sourceChecksum, { code: script.createCachedData(), rank });
    } catch {
      // There is no cache folder that can be written to.
    }
  }

  /** Under sudo, HOME may still be the caller's, who could not use a folder that root made in it. */
  #isInAnothersHome(): boolean {
    const user = process.getuid?.();
    const home = this.#home;
    return user !== undefined && this.#folder.startsWith(home + sep) && statSync(home).uid !== user;
  }
}
