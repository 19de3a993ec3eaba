/** Recognises the content hash that a bundler puts in a name: `app.3f9a1c2e.js`, `index-Bq3x9ZkP.js`. */

export interface HashedName {
  /** The same for every build of one file. */
  readonly key: string;
  /** False for what may as well be a word or a number, as a hash now and then is. */
  readonly looksRandom: boolean;
}

/** What builds emit. A log or a backup with another id in its name is another file. */
const ASSET =
  /\.([cm]?js|css|wasm|html|json|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|webm)(\.(map|gz|br|zst|LICENSE\.txt))*$/;
/** Hexadecimal of any length, or the eight characters of Rollup, Vite and esbuild. Then perhaps `.chunk`. */
const HASHED = /^(.+[.~_-])([\da-f]{6,64}|[\w-]{8})((?:\.[a-z]{2,7})?)$/;
/** These hold a date, a size or a version, or are made of words. */
const MEANINGFUL = /^(19|20)\d\d[-_]?[01]\d|\d{2,4}x\d{2,4}|\d\dpx$|^[a-z]+([-_][a-z]+)*[-_]?\d*$/;

function looksRandom(token: string): boolean {
  const pieces = token.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  if (/^[\da-f]+$/.test(token)) {
    return pieces.length > (token.length < 8 ? 2 : 1);
  }
  if (!/[A-Z]/.test(token)) {
    return false;
  }

  const isWord = (piece: string): boolean =>
    /^([A-Z]?[a-z]*[aeiouy][a-z]*|[AEIOU][a-z]+)$/.test(piece);
  const isNumbered = (piece: string, at: number): boolean =>
    isWord(piece) || (at === pieces.length - 1 && /^\d/.test(piece));
  return pieces.length > 1 && !pieces.every(isNumbered);
}

export function hashedName(name: string): HashedName | undefined {
  const extension = ASSET.exec(name);
  const [, stem, token, more] = (extension && HASHED.exec(name.slice(0, extension.index))) ?? [];
  if (token === undefined) {
    return undefined;
  }

  const isHex = /^[\da-f]+$/.test(token) && /[a-f]/.test(token);
  if (!isHex && MEANINGFUL.test(token)) {
    return undefined;
  }
  return {
    key: [stem, token.length, more, extension?.[0]].join('/'),
    looksRandom: looksRandom(token),
  };
}
