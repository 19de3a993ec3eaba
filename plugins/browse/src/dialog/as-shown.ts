/** Makes sure that what was chosen on the screen is what is on the disk. */
import { quote } from 'stocktake/sdk';
import type { Choice } from '../marks.js';
import type { Model } from '../model.js';
import { requireAllowed } from '../removal/bounds.js';
import { identityAt } from '../removal/disk.js';
import { Refusal, about, type RemovalSetting } from '../removal/setting.js';
import { parentOf } from '../tree/paths.js';

export class ShownCheck {
  /** Paths that have been reported as changed, with what was there then. A growing log is reported once. */
  readonly #reported = new Map<string, string | undefined>();

  constructor(
    private readonly model: Model,
    private readonly setting: RemovalSetting,
  ) {}

  /** Brings the list up to date, and throws a `Refusal` if that has changed any of `choices`. */
  async require(choices: readonly Choice[], signal: AbortSignal): Promise<void> {
    const chosen = new Set(choices.map(({ path }) => path));
    const isChosen = (path: string): boolean =>
      path !== '' && (chosen.has(path) || isChosen(parentOf(path)));

    const changed: string[] = [];
    for (const choice of choices.filter(({ path }) => !isChosen(parentOf(path)))) {
      if (await this.#hasChanged(choice)) {
        changed.push(choice.path);
      }

      signal.throwIfAborted();
    }

    const [first, ...others] = changed;
    if (first !== undefined) {
      const subject = others.length > 0 ? `and ${String(others.length)} more have` : 'has';
      throw new Refusal(
        `${quote(first)} ${subject} changed since the scan; look at the list, which is now up to date, and try again`,
      );
    }
  }

  async #hasChanged({ path, identity }: Choice): Promise<boolean> {
    const { model, setting } = this;
    const location = model.locationOf(path);
    const now = identityAt(location);
    if (now !== undefined) {
      // Otherwise a mount or a home folder would be scanned again, only to be refused.
      await about(location, setting, () => {
        requireAllowed(location, setting);
      });
    }

    const differs = await model.refresh(path);
    const wasReported = now !== undefined && this.#reported.get(path) === now;
    if (differs) {
      this.#reported.set(path, now);
    }

    const isListed = model.tree.find(path) !== undefined;
    return !isListed || (identity ?? now) !== now || (differs && !wasReported);
  }
}
