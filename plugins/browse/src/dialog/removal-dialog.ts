/** A removal from the key that asks for it to its outcome. While one is under way, it has all the input. */
import { counted, formatSize, quote } from 'stocktake/sdk';
import type { Model } from '../model.js';
import type { Group } from '../rows/report-rows.js';
import type { Input } from '../screen/input.js';
import { Planner, about, type Choice, type Plan, type Target } from './plan.js';
import { Trash, removeForGood } from './remove.js';
import { isCopy } from './same-content.js';
import { Refusal, type Bounds } from './survey.js';

export const CONFIRMATION = 'delete';
/** A question is not shown until the keyboard has been still for this long, so nothing typed ahead can answer it. */
const QUIET_MILLISECONDS = 300;

export type Stage =
  | { readonly name: 'checking' | 'removing' }
  | { readonly name: 'asking'; readonly plan: Plan; typed: string };

export interface Outcome {
  readonly summary: string;
  /** What was not removed, and why. */
  readonly problems: readonly string[];
}

export interface RemovalSite extends Bounds {
  readonly signal: AbortSignal;
  draw(): void;
  onEnd(outcome: Outcome): void;
}

export class Removal {
  stage: Stage | undefined;
  readonly #planner: Planner;
  readonly #log: string[] = [];
  /** What is being removed for good right now. */
  #current: string | undefined;
  #cancel = new AbortController();
  #lastInput = 0;

  constructor(
    private readonly model: Model,
    private readonly site: RemovalSite,
  ) {
    this.#planner = new Planner(model, site);
  }

  /** A line for each thing that was removed. */
  log(): string[] {
    return this.#current === undefined
      ? this.#log
      : [...this.#log, `Stopped while removing for good: ${this.#current}`];
  }

  begin(choices: readonly Choice[], guarded: readonly Group[], isForGood: boolean): void {
    this.#lastInput = Date.now();
    this.#run('checking', async (signal) => {
      await this.#ask(await this.#planner.plan(choices, guarded, isForGood, signal), signal);
    });
  }

  take(input: Input): void {
    const { stage } = this;
    this.#lastInput = Date.now();
    if (!stage || !('keys' in input)) return;
    const { keys } = input;
    if (stage.name !== 'asking') {
      if (keys.includes('ESCAPE')) this.#cancel.abort();
    } else if (stage.plan.isForGood) this.#type(stage, keys);
    // A longer piece is a paste from a terminal that does not mark them.
    else if (['y', 'y ENTER'].includes(keys.join(' '))) this.#act(stage.plan);
    else if (keys.some((key) => /^(n|N|q|ESCAPE|ENTER)$/.test(key)))
      this.#end('Nothing was removed.');
  }

  #type(stage: Stage & { name: 'asking' }, keys: readonly string[]): void {
    for (const [at, key] of keys.entries()) {
      if (key === 'ENTER' && stage.typed === CONFIRMATION && at === keys.length - 1)
        this.#act(stage.plan);
      else if (key === 'ENTER' || key === 'ESCAPE') this.#end('Nothing was removed.');
      else if (key === 'BACKSPACE') stage.typed = stage.typed.slice(0, -1);
      else if (key.length === 1) stage.typed = (stage.typed + key).slice(0, 20);
      if (this.stage !== stage) return;
    }
  }

  #run(name: 'checking' | 'removing', work: (signal: AbortSignal) => Promise<void>): void {
    this.stage = { name };
    this.#cancel = new AbortController();
    const signal = AbortSignal.any([this.#cancel.signal, this.site.signal]);
    // Any other error is a bug, which ends the program.
    void work(signal).catch((error: unknown) => {
      if (!signal.aborted && !(error instanceof Refusal)) throw error;
      this.#end('Nothing was removed.', error instanceof Refusal ? [error.message] : []);
    });
  }

  async #ask(plan: Plan, signal: AbortSignal): Promise<void> {
    this.stage = { name: 'checking' };
    do {
      await new Promise((resume) => setTimeout(resume, 20));
      signal.throwIfAborted();
    } while (Date.now() - this.#lastInput < QUIET_MILLISECONDS);
    this.stage = { name: 'asking', plan, typed: '' };
    this.site.draw();
  }

  #act(plan: Plan): void {
    this.#run('removing', async (signal) => {
      const targets: Target[] = [];
      for (const target of plan.targets) {
        const check = (): Promise<Target | undefined> => this.#planner.changed(target, signal);
        targets.push((await about(target.path, signal, check)) ?? target);
      }
      if (targets.every((target, at) => target === plan.targets[at]))
        await this.#removeAll(plan, signal);
      else await this.#ask({ ...plan, targets, isRepeat: true }, signal);
    });
  }

  async #removeAll({ targets, isForGood }: Plan, signal: AbortSignal): Promise<void> {
    const trash = isForGood ? undefined : new Trash(this.site.home);
    const problems: string[] = [];
    const removed: Target[] = [];
    const logged = this.#log.length;
    for (const target of targets) {
      try {
        const left = await about(target.path, signal, () => this.#removeOne(target, trash, signal));
        if (left.length === 0) removed.push(target);
        problems.push(...left);
      } catch (error) {
        if (!signal.aborted && !(error instanceof Refusal)) throw error;
        problems.push(
          error instanceof Refusal
            ? error.message
            : `${quote(target.path)} is left, as you stopped`,
        );
      }
      if (this.site.signal.aborted) return;
      if (this.#current !== undefined)
        this.#log.push(`Removed in part, for good: ${this.#current}`);
      this.#current = undefined;
      await this.model.refresh(target.path);
    }
    this.model.forgetReports('growth');
    const bytes = removed.reduce((sum, { survey }) => sum + survey.bytes, 0);
    const what = `${counted(removed.length, 'item')} (${formatSize(bytes)})`;
    const summary = trash
      ? `Moved ${what} to the trash. That frees no space until you empty it.`
      : `Removed ${what} for good.`;
    this.#end(
      removed.length > 0
        ? summary
        : this.#log.length === logged
          ? 'Nothing was removed.'
          : 'Not all could be removed.',
      problems,
    );
  }

  /** Returns what is left of it. */
  async #removeOne(
    target: Target,
    trash: Trash | undefined,
    signal: AbortSignal,
  ): Promise<string[]> {
    const { path, survey, copies } = target;
    const { location } = survey;
    await trash?.prepare(location);
    let isSafe = copies === undefined;
    for (const copy of copies ?? [])
      isSafe ||= await isCopy(this.model.locationOf(copy), location, signal);
    if (!isSafe) throw new Refusal('is no longer the same as any copy that would stay');
    if (await this.#planner.changed(target, signal))
      throw new Refusal('changed at the last moment');

    const [name, size] = [location + (survey.top.children ? '/' : ''), formatSize(survey.bytes)];
    const named = `${name} (${size})`;
    if (trash) {
      const place = await trash.take(survey);
      this.#log.push(`Moved to the trash${place === undefined ? '' : ` in ${place}`}: ${named}`);
      return [];
    }
    this.#current = `${name} (it held ${size})`;
    const left = await removeForGood(survey, signal);
    if (left.length === 0) this.#log.push(`Removed for good: ${named}`);
    if (left.length === 0 || !survey.top.children) this.#current = undefined;
    return left.map((one) => `${quote(path + one.path)} is left: ${one.reason}`);
  }

  #end(summary: string, problems: readonly string[] = []): void {
    this.stage = undefined;
    this.site.onEnd({ summary, problems });
    this.site.draw();
  }
}
