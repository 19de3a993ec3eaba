/** The names of users. One that only a directory service knows goes by its number. */
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { sep } from 'node:path';

/** On Windows, Node.js gives every file the owner 0. */
export const HAS_OWNERS = sep === '/';

let names: Map<number, string> | undefined;

function knownUsers(): Map<number, string> {
  const users = new Map<number, string>();
  try {
    for (const [, name = '', id] of readFileSync('/etc/passwd', 'utf8').matchAll(
      /^([^#:\n]+):[^:\n]*:(\d+):/gm,
    )) {
      if (!users.has(Number(id))) {
        users.set(Number(id), name);
      }
    }

    const { uid, username } = userInfo();
    if (!users.has(uid)) {
      users.set(uid, username);
    }
  } catch {
    // A container may have no such file, or run as a user who is not in it.
  }

  return users;
}

export function ownerOf(id: number): string | undefined {
  if (!HAS_OWNERS) {
    return undefined;
  }

  names ??= knownUsers();
  let name = names.get(id);
  if (name === undefined) {
    names.set(id, (name = String(id)));
  }
  return name;
}
