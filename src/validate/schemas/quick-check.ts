/**
 * The quick way with a published schema, which may refer to dozens of others: only the parts that a value reaches are
 * loaded and linked. It can say that a value passes. To say what is wrong takes the whole schema.
 */
import { Evaluator } from '../../json-schema/evaluator.js';
import { withoutFragment } from '../../json-schema/registry.js';
import { Linker, NotOpened } from './linker.js';
import type { Loaded } from './loaded.js';

/** `beforeMatching` is called after any loading. It throws if the schema, or a part that is reached, is of no use. */
export type QuickCheck = (value: unknown, beforeMatching: () => Promise<void>) => Promise<boolean>;

/** The value is gone through again after each document that is opened, so there is a point where the whole is cheaper. */
const MAX_TRIES = 20;

export async function quickCheck(
  url: string,
  load: (url: string) => Promise<Loaded>,
): Promise<QuickCheck> {
  const linker = new Linker(load, false);
  const resource = await linker.open(url);
  const root = linker.registry.find(resource, url.slice(withoutFragment(url).length + 1));
  const evaluator = new Evaluator(linker.registry, false, linker.linkAlone.bind(linker));
  return async (value, beforeMatching) => {
    for (let tries = 0; root !== undefined && tries < MAX_TRIES; tries++) {
      await beforeMatching();
      try {
        const { failures, skippedPatterns } = evaluator.evaluate(root, value, 'all');
        return failures?.length === 0 && skippedPatterns.size === 0;
      } catch (error) {
        if (!(error instanceof NotOpened)) {
          throw error;
        }

        await error.open();
      }
    }

    return false;
  };
}
