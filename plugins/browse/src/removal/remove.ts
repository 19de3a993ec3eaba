/** Carries out a plan. This folder is the only code in the product that removes a user's files. */
import { deleteSurveyed } from './delete.js';
import { findChange, type Plan, type Target } from './plan.js';
import { Refusal, about, quotePath, type RemovalSetting } from './setting.js';
import { removeSpares } from './spares.js';
import type { Survey } from './survey.js';
import { chooseTrash, dropRecordOf, moveToTrash } from './trash.js';

export interface Outcome {
  readonly target: Target;
  /** `damaged` is a folder of which a part may be gone. */
  readonly state: 'trashed' | 'deleted' | 'damaged' | 'left';
  /** The folder of the trash that took it. */
  readonly trash?: string;
  /** The copies that proved the same, and stay. */
  readonly kept?: readonly string[];
  /** Why it, or a part of it, is still there. */
  readonly refusals: readonly Refusal[];
}

export interface RemovalListener {
  /** From now on, a stop may leave only a part of it. */
  onDeleting?(target: Target): void;
}

class TargetRemoval {
  #hasBegunDeleting = false;

  constructor(
    private readonly target: Target,
    private readonly setting: RemovalSetting,
    private readonly signal: AbortSignal,
    private readonly listener: RemovalListener,
  ) {}

  async run(isForGood: boolean): Promise<Outcome> {
    const { target, setting, signal } = this;
    const { location } = target.survey;
    try {
      return await about(location, setting, () => this.#remove(isForGood));
    } catch (error) {
      if (error instanceof Refusal) {
        return this.#unfinished([error]);
      }
      if (!signal.aborted) {
        throw error;
      }
      return this.#unfinished([
        new Refusal(`${quotePath(location, setting)} is left, as you stopped`),
      ]);
    }
  }

  async #remove(isForGood: boolean): Promise<Outcome> {
    const { target, setting, signal } = this;
    const { location } = target.survey;
    const trash = isForGood ? undefined : chooseTrash(location, setting);
    if (await findChange(target, setting, signal)) {
      throw new Refusal('changed at the last moment');
    }

    const remove = async (surveyed: Survey, kept: readonly string[]): Promise<Outcome> => {
      if (!trash) {
        return { ...(await this.#delete(surveyed)), kept };
      }

      moveToTrash(surveyed.location, location, trash);
      return { target, state: 'trashed', trash: trash.folder, kept, refusals: [] };
    };

    return target.spares.length > 0
      ? removeSpares(target, setting, signal, remove)
      : remove(target.survey, []);
  }

  async #delete(surveyed: Survey): Promise<Outcome> {
    const { target, setting, signal } = this;
    const { location } = target.survey;
    this.#hasBegunDeleting = true;
    this.listener.onDeleting?.(target);

    const left = await deleteSurveyed(surveyed, signal);
    if (left.length > 0) {
      return this.#unfinished(
        left.map(
          ({ path, reason }) =>
            new Refusal(`${quotePath(location + path, setting)} is left: ${reason}`),
        ),
      );
    }

    dropRecordOf(location);
    return { target, state: 'deleted', refusals: [] };
  }

  #unfinished(refusals: readonly Refusal[]): Outcome {
    const { target } = this;
    const isDamaged = this.#hasBegunDeleting && target.survey.top.children !== undefined;
    return { target, state: isDamaged ? 'damaged' : 'left', refusals };
  }
}

/** Gives an outcome for every target, in order. One that is refused does not stop the others. */
export async function* carryOut(
  { targets, isForGood }: Plan,
  setting: RemovalSetting,
  signal: AbortSignal,
  listener: RemovalListener = {},
): AsyncGenerator<Outcome> {
  for (const target of targets) {
    yield await new TargetRemoval(target, setting, signal, listener).run(isForGood);
  }
}
