/** Tells the Unicode encodings apart by their first bytes. */

export interface ByteOrder {
  readonly encoding: 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';
  /** The length of the byte order mark. */
  readonly markBytes: number;
}

/** Without a mark, text that starts in ASCII gives itself away by where its zeros are. */
const SIGNS: readonly (readonly [RegExp, ByteOrder['encoding'], markBytes: number])[] = [
  [/^efbbbf/, 'utf-8', 3],
  [/^fffe0000/, 'utf-32le', 4],
  [/^0000feff/, 'utf-32be', 4],
  [/^fffe/, 'utf-16le', 2],
  [/^feff/, 'utf-16be', 2],
  [/^((0[9ad]|[2-7].)00){2}/, 'utf-16le', 0],
  [/^(00(0[9ad]|[2-7].)){2}/, 'utf-16be', 0],
];

export function byteOrderOf(start: Buffer): ByteOrder {
  const isPlain = (start[0] ?? 1) < 0xef && start[0] !== 0 && start[1] !== 0;
  const hex = isPlain ? '' : start.toString('hex', 0, 4);
  const [, encoding = 'utf-8', markBytes = 0] =
    (hex ? SIGNS.find(([sign]) => sign.test(hex)) : undefined) ?? [];
  return { encoding, markBytes };
}
