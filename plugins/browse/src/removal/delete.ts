/** Removes for good what a survey saw, and nothing else. */
import { rmdirSync, unlinkSync } from 'node:fs';
import { sep } from 'node:path';
import { systemPath } from 'stocktake/sdk';
import { codeOf, exactStats, identityOf, pacer, reasonOf } from './disk.js';
import { Refusal } from './setting.js';
import { inFolder, type Survey, type Surveyed } from './survey.js';

/** Something that is still there. */
export interface Left {
  /** Below the target: empty, or starting with `/`. */
  readonly path: string;
  readonly reason: string;
}

/** Works from the bottom up. What has appeared since the survey stays, and so do the folders that hold it. */
export async function deleteSurveyed(
  { location, top }: Survey,
  signal: AbortSignal,
): Promise<Left[]> {
  const left: Left[] = [];
  const pace = pacer(signal);

  async function remove(at: string, path: string, { identity, children }: Surveyed): Promise<void> {
    await pace();
    const before = left.length;
    try {
      if (identityOf(exactStats(at)) !== identity) {
        throw new Refusal('has been replaced');
      }
      if (!children) {
        unlinkSync(systemPath(at));
        return;
      }

      await inFolder(at, identity, async (folder) => {
        for (const child of children) {
          await remove(folder + sep + child.name, `${path}/${child.name}`, child);
        }
      });
      if (left.length === before) {
        rmdirSync(systemPath(at));
      }
    } catch (error) {
      signal.throwIfAborted();
      if (codeOf(error) !== 'ENOENT') {
        left.push({ path, reason: reasonOf(error) });
      }
    }
  }

  await remove(location, '', top);
  return left;
}
