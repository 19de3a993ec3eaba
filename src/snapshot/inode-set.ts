/**
 * The hard-linked files seen so far. Backup trees and package stores hold millions, which a `Set`
 * of strings would keep at about 80 bytes each (and no more than 2^24 of). This open-addressing
 * table takes 11 to 21.
 */

const FIRST_CAPACITY = 1024;

class NumberSet {
  /** Holds value + 1, so that 0 is a free slot. */
  #slots = new Float64Array(FIRST_CAPACITY);
  #size = 0;

  add(value: number): boolean {
    if (!this.#insert(value + 1)) {
      return false;
    }
    if (++this.#size > this.#slots.length * 0.75) {
      const old = this.#slots;
      this.#slots = new Float64Array(old.length * 2);
      for (const stored of old) {
        if (stored !== 0) {
          this.#insert(stored);
        }
      }
    }
    return true;
  }

  #insert(stored: number): boolean {
    const slots = this.#slots;
    const mask = slots.length - 1;
    const mixed = Math.imul(stored ^ (stored / 2 ** 32), 0x9e3779b1);
    for (let at = (mixed ^ (mixed >>> 15)) & mask; ; at = (at + 1) & mask) {
      if (slots[at] === stored) {
        return false;
      }
      if (slots[at] === 0) {
        slots[at] = stored;
        return true;
      }
    }
  }
}

/** Inode numbers of up to this many digits are exact in a double. */
const EXACT_DIGITS = 15;

export class InodeSet {
  readonly #devices = new Map<string, NumberSet>();
  readonly #huge = new Set<string>();

  /** Takes `DEVICE:INODE`, and says whether it is new. */
  add(inode: string): boolean {
    const colon = inode.indexOf(':');
    if (inode.length - colon - 1 > EXACT_DIGITS) {
      const isNew = !this.#huge.has(inode);
      this.#huge.add(inode);
      return isNew;
    }

    const device = inode.slice(0, colon);
    let seen = this.#devices.get(device);
    if (!seen) {
      this.#devices.set(device, (seen = new NumberSet()));
    }
    return seen.add(Number(inode.slice(colon + 1)));
  }
}
