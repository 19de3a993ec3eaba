/** A tree rule, as a plugin declares it. */
import type { FlagInput } from '@oclif/core/interfaces';
import type { RuleCheck, RuleSite } from '../validate/tree-check.js';
import type { Context } from './context.js';

export interface RuleContext<Flags> extends RuleSite {
  /** The values of the rule's own flags. */
  readonly flags: Flags;
  readonly invocation: Context;
}

export interface Rule<Flags extends object = Record<string, unknown>> {
  /** What findings and `--skip-rule` call it. */
  readonly id: string;
  readonly summary: string;
  /** Of its findings. `error` by default. */
  readonly severity?: 'error' | 'warning';
  /** They become flags of `validate`, and so config keys too. */
  readonly flags?: FlagInput<Flags>;
  /** Called for each path that is validated. Return nothing if the rule has not been asked for. */
  start(context: RuleContext<Flags>): RuleCheck | undefined | Promise<RuleCheck | undefined>;
}

/** Infers the types of a rule's flags. */
export function defineRule<Flags extends object>(rule: Rule<Flags>): Rule {
  return rule as unknown as Rule;
}
