/** Runs hooks so that no plugin can end, stall or garble a command that is not its own. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import type { Config, Hook, Plugin } from '@oclif/core/interfaces';
import { isOclifError, isStocktakeError, messageOf } from '../../errors.js';
import { diverting } from '../terminal/divert.js';
import { withoutColor } from '../../text/escape.js';
import { owningStrays } from './stray-errors.js';
import type { Terminal } from '../../sdk/terminal.js';

const TIMEOUT_SECONDS = 5;
/** These exist to refuse or take over a command, so what they throw on purpose is passed on. */
const MAY_REFUSE = new Set(['stocktake:defaults', 'command_not_found']);

type HookFunction = (this: Hook.Context, options: object) => unknown;

/** CommonJS is required, which spares the run the loader of ES modules. */
async function loadExports(file: string): Promise<Record<string, unknown>> {
  if (!file.endsWith('.cjs')) {
    return import(pathToFileURL(file).href) as Promise<Record<string, unknown>>;
  }

  const exported = require(file) as object;
  return { ...exported, default: exported };
}

async function importHook(
  plugin: Plugin,
  target: string,
  identifier: string,
): Promise<HookFunction> {
  const path = join(plugin.root, target);
  // oclif lets a target leave out its extension.
  const file = /\.[cm]?js$/.test(path) ? path : require.resolve(path);
  const exported = await loadExports(file);
  const compiled = (exported.default ?? {}) as Record<string, unknown>;
  const others = identifier === 'default' ? Object.values(exported) : [];
  const found = [exported[identifier], compiled[identifier], ...others].find(
    (candidate) => typeof candidate === 'function',
  );
  if (!found) {
    throw new Error(`${target} exports no function called ${identifier}`);
  }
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
  return withoutColor(messageOf(error)).trim().split('\n', 1)[0] ?? '';
}

function hookContext(config: Config, terminal: Terminal): Hook.Context {
  return {
    config,
    debug: (...parts: unknown[]) => {
      terminal.trace(format(...parts));
    },
    log: (...parts: unknown[]) => {
      for (const line of withoutColor(format(...parts)).split('\n')) {
        terminal.info(line);
      }
    },
    warn: (message) => {
      terminal.warn(withoutColor(messageOf(message)));
    },
    error(message, { exit = 2, ...details } = {}) {
      const error = message instanceof Error ? message : new Error(message);
      throw isStocktakeError(error) ? error : Object.assign(error, details, { oclif: { exit } });
    },
    exit(code = 0) {
      const error = new Error(`it asked to exit with code ${String(code)}`);
      throw Object.assign(error, { code: 'EEXIT', oclif: { exit: code } });
    },
  };
}

interface HookCall {
  readonly config: Config;
  readonly terminal: Terminal;
  readonly event: string;
  readonly options: object;
  /** Throws if a result is not of the shape that the hook promises. */
  readonly check?: ((result: unknown) => void) | undefined;
  /** Work that a plugin left running has failed, after its hook had returned. */
  readonly onLateFailure?: ((plugin: Plugin, error: unknown) => void) | undefined;
}

/** Whether this is a hook that oclif runs before a command, and the command is the plugin's own. */
function guardsOwnCommand({ config, event, options }: HookCall, plugin: Plugin): boolean {
  const { id, Command } = options as { id?: string; Command?: { id?: string } };
  const isBefore = event === 'init' || event === 'prerun';
  return isBefore && config.findCommand(Command?.id ?? id ?? '')?.pluginName === plugin.name;
}

/** Runs one hook of one plugin, with as much freedom as that plugin is trusted with. */
function callHook(
  call: HookCall,
  plugin: Plugin,
  { target, identifier }: Plugin['hooks'][string][number],
  context: Hook.Context,
): Promise<unknown> {
  const { config, terminal, event, options } = call;
  const run = async (): Promise<unknown> => {
    const hook = await importHook(plugin, target, identifier);
    return hook.call(context, { ...options, config, context });
  };

  if (plugin.type === 'core' || event === 'command_not_found') {
    return run();
  }

  const onStray = (error: unknown): void => {
    terminal.warn(`the ${event} hook of plugin ${plugin.name} failed later: ${firstLine(error)}`);
    call.onLateFailure?.(plugin, error);
  };

  // Before its own command, a plugin may ask a question, or wait for a login.
  const mayTakeItsTime = event === 'prerun' && guardsOwnCommand(call, plugin);
  const file = join(plugin.root, target);
  return owningStrays(file, onStray, mayTakeItsTime ? run : () => runIsolated(run));
}

/** Whether what a hook threw ends the run. Otherwise only the hook is skipped. */
function endsRun(error: unknown, call: HookCall, plugin: Plugin): boolean {
  if (MAY_REFUSE.has(call.event) && isStocktakeError(error)) {
    return true;
  }

  const isDeliberate = isStocktakeError(error) || isOclifError(error);
  return guardsOwnCommand(call, plugin) && (call.event === 'prerun' || isDeliberate);
}

function warnOfSkippedHook(error: unknown, { terminal, event }: HookCall, plugin: Plugin): void {
  terminal.warn(`skipped the ${event} hook of plugin ${plugin.name}: ${firstLine(error)}`);
  if (error instanceof Error) {
    for (const line of error.stack?.split('\n') ?? []) {
      terminal.debug(line);
    }
  }
}

/** One plugin after another, in the order of their priority. */
export async function runHook(call: HookCall): Promise<Hook.Result<unknown>> {
  const { config, terminal, event, check } = call;
  const outcome: Hook.Result<unknown> = { successes: [], failures: [] };
  const context = hookContext(config, terminal);

  for (const plugin of config.plugins.values()) {
    for (const hook of plugin.hooks[event] ?? []) {
      try {
        terminal.trace(`running the ${event} hook of ${plugin.name}`);
        const result = await callHook(call, plugin, hook, context);
        check?.(result);
        outcome.successes.push({ plugin, result });
      } catch (error) {
        if (endsRun(error, call, plugin)) {
          throw error;
        }

        outcome.failures.push({
          plugin,
          error: error instanceof Error ? error : new Error(String(error)),
        });
        if (event !== 'command_not_found') {
          warnOfSkippedHook(error, call, plugin);
        }
      }
    }
  }

  return outcome;
}
