/** Registers the built-in tree rules, just as a plugin registers its own. */
import {
  BadParameter,
  Flags,
  defineRule,
  type Hook,
  type Rule,
  type ValueType,
} from '../sdk/index.js';
import { sourceType } from '../sources/source-type.js';
import { pairType } from '../services/validate/pair-type.js';
import { parseSize } from '../text/sizes.js';
import type { Allowance } from '../validate/rules/growth.js';
import { conventionOf, naming } from '../validate/rules/naming.js';
import { checkBudgets, parseBudget } from '../validate/rules/budget.js';
import { forbidden, maxFileSize, required } from '../validate/rules/policy.js';
import { PORTABILITY_RULES } from '../validate/rules/portability.js';

const panel = 'Tree rules';
const globs = { multiple: true, placeholder: 'GLOB', panel } as const;

const allowanceType: ValueType<Allowance> = {
  placeholder: 'PERCENT|SIZE',
  parse(text) {
    if (!text.endsWith('%')) {
      return { bytes: parseSize(text) };
    }
    if (/^\d+(\.\d+)? *%$/.test(text)) {
      return { percent: Number.parseFloat(text) };
    }
    throw new BadParameter('is not a percentage', {
      hint: 'write one such as 10%, or a size such as 5MB',
    });
  },
};

export const BUILT_IN_RULES: readonly Rule[] = [
  ...PORTABILITY_RULES,
  defineRule({
    id: 'max-file-size',
    summary: 'No file is larger than --max-file-size.',
    flags: { 'max-file-size': Flags.size({ summary: 'Refuse any file larger than this.', panel }) },
    start: ({ flags: { 'max-file-size': limit }, ...tree }) =>
      limit === undefined ? undefined : maxFileSize(tree, limit),
  }),
  defineRule({
    id: 'budget',
    summary: 'What a glob matches stays within its --budget.',
    flags: {
      budget: Flags.custom({
        type: pairType('GLOB=SIZE', 'dist/**=2MB', parseBudget),
        multiple: true,
        summary:
          'Limit the total size of what a glob matches, ignored files too. Add " gzip" or " brotli" to count it compressed.',
        panel,
      }),
    },
    start: ({ flags, invocation, ...tree }) =>
      flags.budget.length > 0 ? checkBudgets(tree, flags.budget, invocation.signal) : undefined,
  }),
  defineRule({
    id: 'forbid',
    summary: 'Nothing matches --forbid.',
    flags: { forbid: Flags.string({ ...globs, summary: 'Refuse whatever a glob matches.' }) },
    start: ({ flags, ...tree }) =>
      flags.forbid.length > 0 ? forbidden(tree, flags.forbid) : undefined,
  }),
  defineRule({
    id: 'require',
    summary: 'Something matches each --require.',
    flags: {
      require: Flags.string({
        ...globs,
        summary: 'Demand that a glob matches something, ignored or not.',
      }),
    },
    start: ({ flags, ...tree }) =>
      flags.require.length > 0 && tree.isWholeTree ? required(tree, flags.require) : undefined,
  }),
  defineRule({
    id: 'naming',
    summary: 'Names are written as --naming says.',
    flags: {
      naming: Flags.custom({
        type: pairType('GLOB=CASE', '*.ts=kebab-case', conventionOf),
        multiple: true,
        summary:
          'Demand kebab-case, snake_case, SCREAMING_SNAKE_CASE, camelCase, PascalCase, lowercase or a /regex/.',
        panel,
      }),
    },
    start: ({ flags, ...tree }) =>
      flags.naming.length > 0 ? naming(tree, flags.naming) : undefined,
  }),
  defineRule({
    id: 'max-growth',
    summary: 'The tree has grown by no more than --max-growth since --baseline.',
    flags: {
      baseline: Flags.custom({
        type: sourceType({ exists: true, folder: false }),
        dependsOn: ['max-growth'],
        summary: 'The snapshot, or git:REV, to measure growth from.',
        panel,
        projectConfig: 'inside',
      }),
      'max-growth': Flags.custom({
        type: allowanceType,
        dependsOn: ['baseline'],
        summary: 'Limit growth since the baseline, such as 10% or 5MB.',
        panel,
      }),
    },
    start({ flags: { baseline, 'max-growth': allowance }, root, isWholeTree, report, invocation }) {
      if (baseline === undefined || !allowance || !isWholeTree) {
        return undefined;
      }
      return {
        async end() {
          const excess = await (
            await import('../services/validate/growth.js')
          ).checkGrowth(root, baseline, allowance, invocation);
          if (excess) {
            report({ ...excess, path: '.' });
          }
        },
      };
    },
  }),
];

const hook: Hook<'stocktake:rules'> = () => BUILT_IN_RULES;
export default hook;
