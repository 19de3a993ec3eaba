import { BadParameter } from '../errors.js';

const PREFIXES = 'kmgtp';
const SIZE = /^(\d+(?:\.\d+)?|\.\d+)\s*(?:b|([kmgtp])(b|ib?)?)?$/;

/** As in GNU tools, `kB` is 1,000 bytes, and `k` and `KiB` are 1,024. */
export function parseSize(text: string): number {
  const match = SIZE.exec(text.trim().toLowerCase());
  if (!match) {
    throw new BadParameter('is not a size', {
      hint: 'write a number and a unit, such as 500kB or 2MiB',
    });
  }

  const [, amount, prefix, suffix] = match;
  const power = prefix === undefined ? 0 : PREFIXES.indexOf(prefix) + 1;
  const bytes = Math.round(Number(amount) * (suffix === 'b' ? 1000 : 1024) ** power);
  if (!Number.isSafeInteger(bytes)) {
    throw new BadParameter('is too large a size', { hint: 'the largest is 9PB' });
  }
  return bytes;
}
