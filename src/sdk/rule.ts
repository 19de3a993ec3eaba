import type { Rule } from './context.js';

/** Infers the types of a rule's flags. */
export function defineRule<Flags extends object>(rule: Rule<Flags>): Rule {
  return rule as unknown as Rule;
}
