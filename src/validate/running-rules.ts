/** Shows a tree's entries to its rules. A rule that throws is named and dropped. */
import { isStocktakeError, messageOf } from '../errors.js';
import type { Entry } from '../snapshot/entry.js';
import type { Finding, Severity } from './finding.js';
import type { RuleCheck, RuleSite } from './tree-check.js';

export interface TreeRule {
  readonly id: string;
  readonly summary: string;
  readonly severity?: Severity | undefined;
  start(site: RuleSite): RuleCheck | undefined | Promise<RuleCheck | undefined>;
}

export class RunningRules {
  readonly #checks = new Map<TreeRule, RuleCheck>();

  private constructor(private readonly warn: ((message: string) => void) | undefined) {}

  static async start(
    rules: readonly TreeRule[],
    site: Omit<RuleSite, 'report'>,
    warn: ((message: string) => void) | undefined,
    found: (finding: Finding) => void,
  ): Promise<RunningRules> {
    const running = new RunningRules(warn);
    for (const rule of rules) {
      const report: RuleSite['report'] = ({
        path,
        message,
        severity = rule.severity ?? 'error',
      }) => {
        found({ path, line: null, column: null, severity, rule: rule.id, message });
      };
      try {
        const check = await rule.start({ ...site, report });
        if (check) running.#checks.set(rule, check);
      } catch (error) {
        running.#drop(rule, error);
      }
    }
    return running;
  }

  wants(sees: string): boolean {
    return [...this.#checks.values()].some((check) => check.sees === sees);
  }

  async show(entry: Entry, sees: string): Promise<void> {
    for (const [rule, check] of this.#checks) {
      try {
        const pending = (check.sees ?? 'checked') === sees ? check.entry?.(entry) : undefined;
        if (pending) await pending;
      } catch (error) {
        this.#drop(rule, error);
      }
    }
  }

  async end(): Promise<void> {
    for (const [rule, check] of this.#checks) {
      try {
        await check.end?.();
      } catch (error) {
        this.#drop(rule, error);
      }
    }
  }

  /** What a rule throws on purpose, such as for a baseline that cannot be read, is passed on. */
  #drop(rule: TreeRule, error: unknown): void {
    if (isStocktakeError(error)) throw error;
    this.#checks.delete(rule);
    this.warn?.(`skipped the rule ${rule.id}, which failed: ${messageOf(error)}`);
  }
}
