import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder, put, read } from '../../../../test/support/files.js';
import { needs } from '../../../../test/support/needs.js';
import { shell, stocktake } from '../../../../test/support/run.js';
import { forAll } from '../../../../test/support/trees.js';
import { filesIn } from '../session.js';
import { order, remove, settingFor, startRemover } from './remover.js';

needs('linux');
const TWINS = { 'a/x': 'one', 'a/y': 'two', 'b/x': 'one', 'b/y': 'two' };
const removeB = (root, events, more) =>
  remove(order(settingFor(root), ['b'], { duplicates: [['a', 'b']], events, ...more }));

test("of two processes that each remove the other's kept copy, one at most succeeds", async () => {
  const home = folder();
  const removers = [startRemover(home), startRemover(home)];
  // The pauses are the input: they vary how the two removals interleave.
  const pause = fc.record({ at: fc.integer({ min: 1, max: 90 }), wait: fc.nat(4) });
  const part = fc.record({
    isForGood: fc.boolean(),
    below: fc.constantFrom('', '/x'),
    events: fc.array(pause, { maxLength: 3 }),
  });
  const rounds = { none: 0, one: 0 };

  await forAll(300, fc.tuple(part, part), async (parts) => {
    const setting = settingFor(folder(TWINS), home);
    const orders = parts.map(({ below, ...rest }, index) =>
      order(setting, ['ab'[index] + below], { duplicates: [['a', 'b']], ...rest }),
    );
    await Promise.all(removers.map((ask, index) => ask({ ...orders[index], events: undefined })));
    const answers = await Promise.all(
      removers.map((ask, index) => ask({ ...orders[index], request: undefined })),
    );

    const removed = answers.filter(({ outcomes }) => outcomes[0].state !== 'left').length;
    expect(removed).toBeLessThan(2);
    expect(shell('cat */* | grep -o -e one -e two | sort -u', { cwd: setting.root }).stdout).toBe(
      'one\ntwo\n',
    );
    rounds[removed === 0 ? 'none' : 'one']++;
  });
  // Where neither succeeds, both had set their copy aside at once.
  expect(Math.min(rounds.none, rounds.one)).toBeGreaterThan(0);
}, 120_000);

test.each([
  ['before the comparison', { name: 'renameSync', at: 1, run: 'printf new > a/x' }],
  ['in a file that has been compared', { name: 'open', at: 4, run: 'printf new > a/x' }],
  ['by losing such a file', { name: 'open', at: 4, run: 'rm a/x' }],
  ['by being moved', { name: 'open', at: 4, run: 'mv a c' }],
])('a kept copy that changes %s keeps the spare in its place', (_, event) => {
  const root = folder(TWINS);
  expect(removeB(root, [event])).toMatchObject({ outcomes: [{ state: 'left' }], setAside: [] });
  expect([read(root, 'b/x'), read(root, 'b/y')]).toEqual(['one', 'two']);
});

test('a stop during the comparison puts the spare back', () => {
  const root = folder(TWINS);
  expect(removeB(root, [{ name: 'open', at: 1, stop: true }]).outcomes).toEqual([
    { state: 'left', why: '"b" is left, as you stopped' },
  ]);
  expect(filesIn(root)).toEqual(['a', 'a/x', 'a/y', 'b', 'b/x', 'b/y']);
});

test('a spare is not put back over a new file of its name, and is said to be elsewhere', () => {
  const root = folder({ a: 'one', b: 'one' });
  const run = 'printf new > b; printf two > a';
  const { outcomes, setAside } = removeB(root, [{ name: 'open', at: 1, run }]);
  expect(outcomes[0].why).toMatch(
    /"b" is left as "b\.stocktake-aside-\w+": its name has been taken/,
  );
  expect([read(root, 'b'), read(setAside[0])]).toEqual(['new', 'one']);
});

test('what another run has set aside does not count as staying', () => {
  const aside = 'a.stocktake-aside-0123abcd';
  const root = folder({ [aside]: 'one', b: 'one' });
  expect(remove(order(settingFor(root), ['b'], { duplicates: [[aside, 'b']] })).refused).toBe(
    `the last copy of "b" cannot go: "${aside}" is in an unfinished removal, and does not count`,
  );
});

test('a name of the greatest length can be set aside and trashed', () => {
  const name = 'é'.repeat(127);
  const root = folder({ a: 'one', [name]: 'one' });
  const request = { duplicates: [['a', name]], isForGood: false };
  expect(remove(order(settingFor(root), [name], request)).outcomes[0].state).toBe('trashed');
});

const TRASH = '.local/share/Trash';
const PLACES = ['p', 'q', 'r/s', 'r/t', '.cache/u', `${TRASH}/files/old`];
/** The contents that lie outside the trash and the cache, one on each line. With `$1`, not what is set aside. */
const LASTING = `lasting() {
  find . \\( -name .local -o -name .cache -o -name data \${1:+-o -name '*-aside-*'} \\) -prune -o -type f -exec cat {} + | sort -u
}`;

/** Folders are made from a few patterns, so that whole ones are often the same. */
const treeOf = fc
  .tuple(
    fc.array(
      fc.dictionary(
        fc.constantFrom('x', 'y', 'in/z', 'in/deep/w'),
        fc.oneof(
          { weight: 5, arbitrary: fc.nat(4).map((number) => `content ${number}\n`) },
          fc.constantFrom({ link: '../p/x' }, { link: '../q' }),
        ),
        { minKeys: 1 },
      ),
      { minLength: 3, maxLength: 3 },
    ),
    fc.array(fc.nat(2), { minLength: PLACES.length, maxLength: PLACES.length }),
  )
  .map(([patterns, choices]) =>
    Object.fromEntries(
      PLACES.flatMap((place, index) =>
        Object.entries(patterns[choices[index]]).map(([name, is]) => [`${place}/${name}`, is]),
      ),
    ),
  );

const trial = fc.record({
  files: treeOf,
  picks: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  isForGood: fc.boolean(),
  hardLink: fc.nat(),
  meddle: fc.record({
    at: fc.integer({ min: 1, max: 70 }),
    pick: fc.nat(),
    how: fc.constantFrom('rm -rf', 'truncate -c -s 0', ':'),
  }),
  killAt: fc.option(fc.integer({ min: 20, max: 160 }), { freq: 3 }),
});

test('whatever is planned, meddled with or killed, no content is lost by our doing', async () => {
  const seen = { refused: 0, killed: 0, setAside: 0, left: 0, trashed: 0, deleted: 0 };
  const nextRun = startRemover(folder());
  await forAll(60, trial, async ({ files, picks, isForGood, hardLink, meddle, killAt }) => {
    const root = folder({ ...files, [`${TRASH}/info/old.trashinfo`]: '' });
    const plain = Object.keys(files).filter((path) => typeof files[path] === 'string');
    put(root, plain.length > 0 ? { 'v/hard': { same: plain[hardLink % plain.length] } } : {});
    const [setting, notes] = [settingFor(root, root), folder({ excused: '' })];
    const lasting = () => shell(`${LASTING}; lasting`, { cwd: root }).stdout.split('\n');
    const { rows } = stocktake(['report', '--by', 'duplicates', '--json'], { cwd: root }).json;
    const duplicates = rows.map(({ paths }) => paths);
    const copies = duplicates.flat();
    const inCopies = plain.filter((path) => copies.some((copy) => path.startsWith(`${copy}/`)));
    const offered = [...copies, ...inCopies, 'p', 'r'];
    const targets = picks.map((pick) => offered[pick % offered.length]);
    const isShared = (line) => plain.filter((path) => files[path] === `${line}\n`).length > 1;
    const owed = lasting().filter(isShared);

    // The other process goes for every kept copy of one content.
    // What it takes the last copy of is its own doing. A spare that has been
    // compared is as good as gone, but one that is only set aside must still be saved.
    const goes = (path) => targets.some((target) => `${path}/`.startsWith(`${target}/`));
    const going = plain.filter(goes);
    const content = files[going[meddle.pick % going.length]];
    const victims = plain.filter((path) => !goes(path) && files[path] === content);
    const run = `${LASTING}; lasting "$HAS_COMPARED" > ${notes}/before
      ${meddle.how} none ${victims.join(' ')}
      lasting "$HAS_COMPARED" | comm -23 ${notes}/before - > ${notes}/excused`;
    const events = [
      { at: meddle.at, run },
      { at: killAt, kill: true },
    ];
    const answer = remove(order(setting, targets, { duplicates, isForGood, events }));

    const excused = read(notes, 'excused').split('\n');
    expect(lasting()).toEqual(expect.arrayContaining(owed.filter((one) => !excused.includes(one))));
    const asides = shell('find "$PWD" -name \'*-aside-*\' -prune', { cwd: root }).stdout;
    const { setAside } = await nextRun({ setting });
    expect(setAside).toEqual(asides.split('\n').filter(Boolean));
    expect(answer ? setAside : []).toEqual([]);
    const trashed = existsSync(join(root, TRASH, 'files'))
      ? readdirSync(join(root, TRASH, 'files'))
      : [];
    expect(
      trashed.filter((name) => !existsSync(join(root, TRASH, `info/${name}.trashinfo`))),
    ).toEqual([]);

    seen.killed += Number(!answer);
    seen.setAside += setAside.length;
    seen.refused += Number(answer?.refused !== undefined);
    answer?.outcomes?.forEach(({ state }) => seen[state]++);
  });
  expect(Object.keys(seen).filter((kind) => seen[kind] === 0)).toEqual([]);
}, 180_000);
