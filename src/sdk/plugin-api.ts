/** `stocktake/sdk`: all that a plugin may import. Every name here is a promise. */
import type { Context } from './context.js';
import type { OpenedSource, SourceFlags } from '../services/report/opened-source.js';

export * from './index.js';
export { anySourceType as sourceType, sourceFlags } from '../sources/flags.js';
export type { OpenedSource };

/** Opens what `report` would take as its source. `flags` holds the values of `sourceFlags`. */
export async function openSource(
  name: string,
  flags: SourceFlags,
  context: Context,
): Promise<OpenedSource> {
  return (await import('../services/report/opened-source.js')).openedSource(name, flags, context);
}
