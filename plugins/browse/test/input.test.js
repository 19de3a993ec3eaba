// A terminal under test cannot be made to split a sequence at a chosen byte, so these go to the reader itself.
import { expect, test } from 'vitest';
import { InputReader } from '../src/screen/input.ts';

const ESC = '\u001b';

function keysOf(pieces, gap = 0) {
  const reader = new InputReader();
  return pieces
    .flatMap((piece, index) => reader.read(Buffer.from(piece), index * gap))
    .flatMap((input) => input.keys ?? `paste ${input.paste}`);
}

const UNKNOWN = [
  ...['[1;5D', '[1;2;3;4d', '[?62;1D', '[>0;1d', '[<0;1;1M', '[1 D', '[3:2D', '[d', '[[D'],
  ...['Od', 'O2D', 'O1;5D', '[MdDd', ']11;rgb:dddd/DDDD\u0007', `P1$rDd${ESC}\\`, `_Gd${ESC}\\`],
];

test.each(UNKNOWN)('the sequence %j is no key, wherever it is split', (rest) => {
  const sequence = ESC + rest;
  expect(keysOf([`j${sequence}k`])).toEqual(['j', 'k']);
  for (let cut = 1; cut < sequence.length; cut++) {
    const keys = keysOf([sequence.slice(0, cut), `${sequence.slice(cut)}k`]);
    // An Escape by itself cannot be told from the key, which only ever cancels.
    expect(keys).toEqual(cut === 1 ? ['ESCAPE', 'k'] : ['k']);
  }
});

test.each([
  `${ESC}d`,
  `${ESC}D`,
  `${ESC}(D`,
  `${ESC}ND`,
  `${ESC}${ESC}[D`,
  '\u009b1;5D',
  [0x9b, 0x44],
])('neither is %j', (sequence) => {
  expect(keysOf([sequence, 'k'])).toEqual(['k']);
});

test('the end of a control sequence is no key, however late it comes', () => {
  expect(keysOf([`${ESC}[1;5`, 'D', 'k'], 60_000)).toEqual(['k']);
});

test('a string that never ends does not take the keyboard', () => {
  expect(keysOf([`${ESC}]`, 'q'], 5000)).toEqual(['q']);
  expect(keysOf([`${ESC}]`, '\u0003'])).toEqual(['CTRL_C']);
});

test('keys are known from every common terminal, and in any script', () => {
  const sequences = ['[A', 'OB', '[1~', '[8~', '[6~', '[Z'].map((rest) => ESC + rest);
  expect(keysOf([...sequences, '\r\u007f', [0xe5], [0xae, 0xb6], '🙂', ESC, 'q'])).toEqual(
    'UP DOWN HOME END PAGE_DOWN SHIFT_TAB ENTER BACKSPACE 家 🙂 ESCAPE q'.split(' '),
  );
});

test('a paste stays one however it is split, and however slow', () => {
  const paste = `${ESC}[200~d${ESC}[Dy${ESC}[201~`;
  for (let cut = 2; cut < paste.length; cut++) {
    expect(keysOf([paste.slice(0, cut), paste.slice(cut)], 5000)).toEqual([`paste d${ESC}[Dy`]);
  }
});
