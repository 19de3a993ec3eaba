/** Calls the `stocktake:` hooks of every plugin, and checks what they return. */
import type { Config } from '@oclif/core/config';
import type { HookFailure } from '../../sdk/context.js';
import type { HookBasics, Hooks } from '../../sdk/hooks.js';
import { checkResult } from './hook-results.js';
import { firstLine, runHook } from './run-hook.js';

export interface FromPlugin<T> {
  /** The package's name. */
  readonly plugin: string;
  readonly result: T;
}

export class PluginHooks {
  readonly failures: HookFailure[] = [];

  constructor(
    private readonly config: Config,
    private readonly basics: HookBasics,
  ) {}

  /** The results, from the core first. */
  async call<Event extends keyof Hooks>(
    event: Event,
    options: Hooks[Event]['options'],
  ): Promise<FromPlugin<Hooks[Event]['return']>[]> {
    const record = ({ name }: { readonly name: string }, error: unknown): void => {
      this.failures.push({ plugin: name, event, message: firstLine(error) });
    };

    const { successes, failures } = await runHook({
      config: this.config,
      terminal: this.basics.terminal,
      event,
      options: { ...options, ...this.basics },
      onLateFailure: record,
      check: (result) => {
        checkResult(event, result);
      },
    });
    for (const { plugin, error } of failures) {
      record(plugin, error);
    }

    return successes.map(({ plugin, result }) => ({
      plugin: plugin.name,
      result: result as Hooks[Event]['return'],
    }));
  }
}
