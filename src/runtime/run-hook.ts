/** Runs hooks so that no plugin can end, stall or garble a command that is not its own. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import type { Config, Hook, Plugin } from '@oclif/core/interfaces';
import { isStocktakeError, messageOf } from '../errors.js';
import { diverting } from '../terminal/divert.js';
import type { Terminal } from '../sdk/terminal.js';

const TIMEOUT_SECONDS = 5;
/** These exist to refuse or take over a command, so what they throw on purpose is passed on. */
const MAY_REFUSE = new Set(['stocktake:defaults', 'command_not_found']);

type HookFunction = (this: Hook.Context, options: object) => unknown;

async function importHook(
  plugin: Plugin,
  target: string,
  identifier: string,
): Promise<HookFunction> {
  const path = join(plugin.root, target);
  // oclif lets a target leave out its extension.
  const file = /\.[cm]?js$/.test(path) ? path : createRequire(import.meta.url).resolve(path);
  const exported = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  const compiled = (exported.default ?? {}) as Record<string, unknown>;
  const others = identifier === 'default' ? Object.values(exported) : [];
  const found = [exported[identifier], compiled[identifier], ...others].find(
    (candidate) => typeof candidate === 'function',
  );
  if (!found) throw new Error(`${target} exports no function called ${identifier}`);
  return found as HookFunction;
}

/** Runs a stranger's code with stdout turned to stderr, `process.exit` disarmed, and a time limit. */
export async function runIsolated<T>(work: () => Promise<T>): Promise<T> {
  const { stdout, stderr } = process;
  const exit = Reflect.get(process, 'exit');
  let timer: NodeJS.Timeout | undefined;
  process.exit = () => {
    throw new Error('it called process.exit');
  };
  const late = new Promise<never>((_, reject) => {
    const slow = new Error(`it took more than ${String(TIMEOUT_SECONDS)} seconds`);
    timer = setTimeout(reject, TIMEOUT_SECONDS * 1000, slow);
  });
  try {
    return await diverting(
      stdout,
      (data) => stderr.write(data),
      () => Promise.race([work(), late]),
    );
  } finally {
    clearTimeout(timer);
    process.exit = exit;
  }
}

export function firstLine(error: unknown): string {
  return messageOf(error).trim().split('\n', 1)[0] ?? '';
}

function hookContext(config: Config, terminal: Terminal): Hook.Context {
  return {
    config,
    debug: (...parts: unknown[]) => {
      terminal.trace(format(...parts));
    },
    log: (...parts: unknown[]) => {
      terminal.info(format(...parts));
    },
    warn: (message) => {
      terminal.warn(message);
    },
    error(message) {
      throw message instanceof Error ? message : new Error(message);
    },
    exit(code = 0) {
      throw new Error(`it asked to exit with code ${String(code)}`);
    },
  };
}

export interface HookCall {
  readonly config: Config;
  readonly terminal: Terminal;
  readonly event: string;
  readonly options: object;
  /** Throws if a result is not of the shape that the hook promises. */
  readonly check?: ((result: unknown) => void) | undefined;
}

/** One plugin after another, in the order of their priority. */
export async function runHook(call: HookCall): Promise<Hook.Result<unknown>> {
  const { config, terminal, event, options, check } = call;
  const outcome: Hook.Result<unknown> = { successes: [], failures: [] };
  const context = hookContext(config, terminal);
  for (const plugin of config.plugins.values()) {
    for (const { target, identifier } of plugin.hooks[event] ?? []) {
      const run = async (): Promise<unknown> => {
        const hook = await importHook(plugin, target, identifier);
        return hook.call(context, { ...options, config, context });
      };
      try {
        terminal.trace(`running the ${event} hook of ${plugin.name}`);
        const isFree = plugin.type === 'core' || event === 'command_not_found';
        const result = await (isFree ? run() : runIsolated(run));
        check?.(result);
        outcome.successes.push({ plugin, result });
      } catch (error) {
        if (MAY_REFUSE.has(event) && isStocktakeError(error)) throw error;
        outcome.failures.push({
          plugin,
          error: error instanceof Error ? error : new Error(String(error)),
        });
        if (event === 'command_not_found') continue;
        terminal.warn(`skipped the ${event} hook of plugin ${plugin.name}: ${firstLine(error)}`);
        if (error instanceof Error)
          for (const line of error.stack?.split('\n') ?? []) terminal.debug(line);
      }
    }
  }
  return outcome;
}
