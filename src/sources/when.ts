/** The type of `--since`. */
import { BadParameter } from '../errors.js';
import type { ValueType } from '../sdk/parameters/value-types.js';
import { parseDate } from '../text/dates.js';
import { folderOnLine, providerOf } from './source-type.js';

export type When = { readonly text: string } & (
  | { readonly kind: 'last' }
  | { readonly kind: 'time'; readonly time: number }
  | { readonly kind: 'revision'; readonly revision: string }
);

const USUAL = [
  { value: 'last', description: 'the newest saved snapshot' },
  { value: '7d', description: 'a week ago' },
  { value: '30d', description: 'a month ago' },
  { value: '1y', description: 'a year ago' },
];

export const whenType: ValueType<When> = {
  placeholder: 'WHEN',
  parse(text) {
    if (text === '') {
      throw new BadParameter('is empty', {
        hint: 'write a git revision, a date, an age or "last"',
      });
    }
    if (text === 'last') {
      return { kind: 'last', text };
    }

    let time: number;
    try {
      time = parseDate(text).getTime();
    } catch {
      // With its prefix, a revision can have any name: "git:last".
      return { kind: 'revision', revision: text.replace(/^git:/, ''), text };
    }

    if (time > Date.now()) {
      throw new BadParameter('is in the future', { hint: 'name an earlier time' });
    }
    return { kind: 'time', time, text };
  },
  async complete(partial, context) {
    const git = await providerOf('git:', context.host);
    const request = { folder: folderOnLine(context), invocation: context };
    return [...USUAL, ...((await git?.provider.complete?.(partial, request)) ?? [])];
  },
};
