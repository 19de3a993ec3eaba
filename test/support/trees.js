import fc from 'fast-check';

const name = fc.constantFrom(
  'a',
  'b',
  'a.b',
  'a-b',
  'ab',
  'lib',
  'x.js',
  'Y.JS',
  'é',
  'with space',
  '.hidden',
  'z.log',
);

/** Files for `folder()`. A name is a folder if anything is in it. */
export const trees = fc
  .array(fc.tuple(fc.array(name, { minLength: 1, maxLength: 4 }), fc.nat(6000)), {
    maxLength: 40,
    size: 'max',
  })
  .map((files) => {
    const paths = files.map(([names]) => names.join('/'));
    return Object.fromEntries(
      files.flatMap(([, size], index) =>
        paths.some((other) => other.startsWith(`${paths[index]}/`)) ? [] : [[paths[index], size]],
      ),
    );
  });

export function forAll(runs, ...property) {
  return fc.assert(fc.asyncProperty(...property), {
    seed: 20_260_131,
    numRuns: runs,
    endOnFailure: true,
  });
}
