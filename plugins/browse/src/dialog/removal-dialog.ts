/** A removal from the key that asks for it to its outcome. While one is under way, it has all the input. */
import type { Page } from '../draw/pages.js';
import type { Choice } from '../marks.js';
import type { Model } from '../model.js';
import { planRemoval, revisePlan, type Plan, type Target } from '../removal/plan.js';
import { carryOut, type Outcome } from '../removal/remove.js';
import { Refusal, type RemovalSetting } from '../removal/setting.js';
import type { Input } from '../screen/input.js';
import { ShownCheck } from './as-shown.js';
import {
  NOTHING_REMOVED,
  describeOutcome,
  describeRefusal,
  describeRemains,
  summarize,
} from './outcomes.js';
import { questionOf } from './question.js';

export const CONFIRMATION = 'delete';
/** A question is not shown until the keyboard has been still for this long, so nothing typed ahead can answer it. */
const QUIET_MILLISECONDS = 300;

interface Asking {
  readonly name: 'asking';
  readonly plan: Plan;
  readonly question: Page;
  typed: string;
}

export type Stage = { readonly name: 'checking' | 'removing' } | Asking;

export interface DialogSite {
  readonly setting: RemovalSetting;
  readonly signal: AbortSignal;
  draw(): void;
  /** `problems` say what was not removed, and why. */
  onEnd(summary: string, problems: readonly string[]): void;
}

export class RemovalDialog {
  stage: Stage | undefined;
  readonly #shown: ShownCheck;
  readonly #log: string[] = [];
  /** What is being removed for good right now. */
  #deleting: Target | undefined;
  #cancel = new AbortController();
  #lastInput = 0;

  constructor(
    private readonly model: Model,
    private readonly site: DialogSite,
  ) {
    this.#shown = new ShownCheck(model, site.setting);
  }

  /** A line for each thing that was removed. */
  log(): string[] {
    return this.#deleting
      ? [...this.#log, `Stopped while removing for good: ${describeRemains(this.#deleting)}`]
      : this.#log;
  }

  /** `isAmongDuplicates` if the key was pressed in that view. */
  begin(choices: readonly Choice[], isForGood: boolean, isAmongDuplicates: boolean): void {
    const { model, site } = this;
    const known = new Set([model.duplicates, ...choices.map((one) => one.duplicates ?? [])]);
    const request = {
      locations: choices.map(({ path }) => model.locationOf(path)),
      isForGood,
      duplicates: [...known].flat(),
      mustKeepCopies: isAmongDuplicates || choices.some(({ duplicates }) => duplicates),
      links: model.locationsOf((node) => model.tree.typeOf(node) === 'symlink'),
    };

    this.#lastInput = Date.now();
    this.#run('checking', async (signal) => {
      await this.#shown.require(choices, signal);
      await this.#ask(await planRemoval(request, site.setting, signal), false, signal);
    });
  }

  take(input: Input): void {
    const { stage } = this;
    this.#lastInput = Date.now();
    if (!stage || !('keys' in input)) {
      return;
    }

    const { keys } = input;
    if (stage.name !== 'asking') {
      if (keys.includes('ESCAPE')) {
        this.#cancel.abort();
      }
    } else if (stage.plan.isForGood) {
      this.#type(stage, keys);
    } else {
      this.#answer(stage, keys);
    }
  }

  #answer({ plan }: Asking, keys: readonly string[]): void {
    // A longer piece is a paste from a terminal that does not mark them.
    if (['y', 'y ENTER'].includes(keys.join(' '))) {
      this.#act(plan);
    } else if (keys.some((key) => /^(n|N|q|ESCAPE|ENTER)$/.test(key))) {
      this.#end(NOTHING_REMOVED);
    }
  }

  #type(stage: Asking, keys: readonly string[]): void {
    for (const [at, key] of keys.entries()) {
      if (key === 'ENTER' && stage.typed === CONFIRMATION && at === keys.length - 1) {
        this.#act(stage.plan);
      } else if (key === 'ENTER' || key === 'ESCAPE') {
        this.#end(NOTHING_REMOVED);
      } else if (key === 'BACKSPACE') {
        stage.typed = stage.typed.slice(0, -1);
      } else if (key.length === 1) {
        stage.typed = (stage.typed + key).slice(0, 20);
      }
      if (this.stage !== stage) {
        return;
      }
    }
  }

  #run(name: 'checking' | 'removing', work: (signal: AbortSignal) => Promise<void>): void {
    this.stage = { name };
    this.#cancel = new AbortController();
    const signal = AbortSignal.any([this.#cancel.signal, this.site.signal]);
    void work(signal).catch((error: unknown) => {
      // Any other error is a bug, which ends the program.
      if (!signal.aborted && !(error instanceof Refusal)) {
        throw error;
      }

      this.#end(NOTHING_REMOVED, error instanceof Refusal ? [error] : []);
    });
  }

  async #ask(plan: Plan, isRepeat: boolean, signal: AbortSignal): Promise<void> {
    this.stage = { name: 'checking' };
    const question = questionOf(plan, isRepeat, this.model);
    do {
      await new Promise((resume) => setTimeout(resume, 20));
      signal.throwIfAborted();
    } while (Date.now() - this.#lastInput < QUIET_MILLISECONDS);

    this.stage = { name: 'asking', plan, question, typed: '' };
    this.site.draw();
  }

  #act(plan: Plan): void {
    this.#run('removing', async (signal) => {
      const revised = await revisePlan(plan, this.site.setting, signal);
      await (revised ? this.#ask(revised, true, signal) : this.#removeAll(plan, signal));
    });
  }

  async #removeAll(plan: Plan, signal: AbortSignal): Promise<void> {
    const { model, site } = this;
    const listener = { onDeleting: (target: Target) => (this.#deleting = target) };
    const outcomes: Outcome[] = [];
    for await (const outcome of carryOut(plan, site.setting, signal, listener)) {
      if (site.signal.aborted) {
        return;
      }

      this.#deleting = undefined;
      this.#log.push(...[describeOutcome(outcome) ?? []].flat());
      outcomes.push(outcome);
      await model.refresh(model.pathAt(outcome.target.survey.location));
    }

    for (const trash of new Set(outcomes.flatMap((outcome) => outcome.trash ?? []))) {
      await model.takeIn(trash);
    }

    model.forgetReports('growth');
    const refusals = outcomes.flatMap((outcome) => outcome.refusals);
    if (refusals.some(({ code }) => code === 'not_a_copy')) {
      model.forgetReports('duplicates');
    }

    this.#end(summarize(outcomes), refusals);
  }

  #end(summary: string, refusals: readonly Refusal[] = []): void {
    this.stage = undefined;
    this.site.onEnd(summary, refusals.map(describeRefusal));
    this.site.draw();
  }
}
