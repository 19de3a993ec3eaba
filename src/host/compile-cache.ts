/** Has Node.js keep the compiled code from one run to the next, which it can from version 22.8. */
import { statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Folders } from '../files/folders.js';

/** A home that is missing is not made. Under sudo it may be the caller's, who could not use a folder of root's in it. */
function mayWriteTo(folder: string, home: string): boolean {
  const user = process.getuid?.();
  if (user === undefined || !folder.startsWith(home + sep)) {
    return true;
  }

  try {
    return statSync(home).uid === user;
  } catch {
    return false;
  }
}

/** It is code, so it is kept in the user's own folder, and not in the shared one that Node.js would choose. */
export function enableCompileCache({ cache, home }: Folders): void {
  const module: { enableCompileCache?: (folder: string) => unknown; builtinModules: unknown } =
    process.getBuiltinModule('node:module');
  const folder = join(cache, 'compiled-code');
  if (module.enableCompileCache && mayWriteTo(folder, home)) {
    module.enableCompileCache(folder);
  }
}
