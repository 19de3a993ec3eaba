/** Shows a tree's entries to its rules. A rule that throws is dropped, keeps its findings, and fails the run. */
import { OutputIsInput, isStocktakeError, messageOf } from '../errors.js';
import type { ScanOptions } from '../scan/options.js';
import type { Entry } from '../snapshot/entry.js';
import type { Finding, Severity } from './finding.js';
import type { ValidationError } from './result.js';
import type { RuleCheck, CheckedTree } from './tree-check.js';

export interface TreeRule {
  readonly id: string;
  readonly summary: string;
  readonly severity?: Severity | undefined;
  start(tree: CheckedTree): RuleCheck | undefined | Promise<RuleCheck | undefined>;
}

export interface RuleListener {
  readonly signal: AbortSignal | undefined;
  /** Called for each finding when the rules end. */
  onFinding(finding: Finding): void;
  onError(error: ValidationError): void;
}

/** The filters of the walk that shows a rule what it `sees`. */
export function walksFor(exclude: readonly string[]): Record<string, Omit<ScanOptions, 'env'>> {
  return {
    checked: { gitignore: true, evenIfIgnored: true, exclude: ['node_modules', ...exclude] },
    ignored: { exclude: ['.git', 'node_modules'] },
    all: { exclude: ['.git'] },
  };
}

export class RunningRules {
  readonly #checks = new Map<TreeRule, RuleCheck>();
  readonly #found: Finding[] = [];

  private constructor(private readonly listener: RuleListener) {}

  static async start(
    rules: readonly TreeRule[],
    tree: Omit<CheckedTree, 'report'>,
    listener: RuleListener,
  ): Promise<RunningRules> {
    const running = new RunningRules(listener);
    for (const rule of rules) {
      const report: CheckedTree['report'] = ({
        path,
        message,
        sizes,
        contents,
        severity = rule.severity ?? 'error',
      }) => {
        const place = { path, line: null, column: null };
        running.#found.push({ ...place, severity, rule: rule.id, message, sizes, contents });
      };

      try {
        const check = await rule.start({ ...tree, report });
        if (check) {
          running.#checks.set(rule, check);
        }
      } catch (error) {
        // Before any work is done, a rule may refuse the command line.
        if (isStocktakeError(error) && error.exitCode === 2) {
          throw error;
        }

        running.#drop(rule, error);
      }
    }

    return running;
  }

  has(id: string): boolean {
    return [...this.#checks.keys()].some((rule) => rule.id === id);
  }

  wants(sees: string): boolean {
    return [...this.#checks.values()].some((check) => check.sees === sees);
  }

  async show(entry: Entry, sees: string): Promise<void> {
    for (const [rule, check] of this.#checks) {
      try {
        const pending = (check.sees ?? 'checked') === sees ? check.entry?.(entry) : undefined;
        if (pending) {
          await pending;
        }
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

    for (const finding of this.#found.splice(0)) {
      this.listener.onFinding(finding);
    }
  }

  #drop(rule: TreeRule, error: unknown): void {
    this.listener.signal?.throwIfAborted();
    if (error instanceof OutputIsInput) {
      throw error;
    }

    this.#checks.delete(rule);
    const message = `the rule ${rule.id} could not finish: ${messageOf(error)}`;
    const { code, hint, exitCode } = isStocktakeError(error)
      ? error
      : { code: 'rule_failed', hint: `to do without it, add --skip-rule ${rule.id}`, exitCode: 1 };
    this.listener.onError({ code, message, hint, exitCode: Math.max(1, exitCode) });
  }
}
