/** Turns each subschema into a function, when a value first reaches it. */
import { isRecord } from '../json.js';
import { APPLICATORS } from './applicators.js';
import { ASSERTIONS } from './assertions.js';
import { inForce, type SchemaObject } from './drafts.js';
import type { Link, Registry, Resource } from './registry.js';
import { Run, type Evaluated, type FormatMode, type Step } from './run.js';

const ANYTHING: Step = () => true;
const NOTHING: Step = (value, run) => run.fail('false', {}, value);
const APPLICATOR_LIST = Object.entries(APPLICATORS).map(([names, make]) => ({
  keywords: names.split(' '),
  make,
}));

export class Evaluator {
  readonly #steps = new Map<SchemaObject, Step>();

  /** With `keepsSiblings`, keywords beside a `$ref` are applied even where the draft ignores them. */
  constructor(
    private readonly registry: Registry,
    private readonly keepsSiblings = false,
    /** Called before a subschema is first used. If it throws, it is called again the next time. */
    private readonly prepare?: (schema: SchemaObject) => void,
  ) {}

  /** Throws what kept a reference from being resolved, if `value` reaches that reference. */
  evaluate(schema: unknown, value: unknown, formats: FormatMode): Run {
    const run = new Run(formats);
    this.#stepOf(schema)(value, run, undefined);
    return run;
  }

  #stepOf(schema: unknown): Step {
    if (!isRecord(schema)) {
      return schema === false ? NOTHING : ANYTHING;
    }

    let step = this.#steps.get(schema);
    if (!step) {
      this.#steps.set(schema, (step = this.#lazyStep(schema)));
    }
    return step;
  }

  #lazyStep(schema: SchemaObject): Step {
    const resource = this.registry.resourceOf(schema);
    const tracks =
      resource.draft > 7 && ('unevaluatedProperties' in schema || 'unevaluatedItems' in schema);
    let steps: readonly Step[] | undefined;
    return (value, run, outer) => {
      steps ??= this.#keywordSteps(schema, resource);
      const evaluated: Evaluated | undefined = tracks ? new Set() : outer;
      const enters = run.scope.at(-1) !== resource;
      if (enters) {
        run.scope.push(resource);
      }

      let isValid = true;
      for (const step of steps) {
        if (step(value, run, evaluated)) {
          continue;
        }

        isValid = false;
        if (run.isDone) {
          break;
        }
      }

      if (enters) {
        run.scope.pop();
      }
      if (tracks && outer) {
        for (const key of evaluated ?? []) {
          outer.add(key);
        }
      }
      return isValid;
    };
  }

  #keywordSteps(written: SchemaObject, { draft, asserts, isGuessed = false }: Resource): Step[] {
    this.prepare?.(written);
    const schema = inForce(written, draft, this.keepsSiblings || isGuessed);
    const compile = (subschema: unknown): Step => this.#stepOf(subschema);
    const assertions = Object.entries(ASSERTIONS).filter(
      ([keyword]) => asserts && keyword in schema,
    );
    const applicators = APPLICATOR_LIST.filter(({ keywords }) =>
      keywords.some((keyword) => keyword in schema),
    );
    return [
      ...assertions.map(([, make]) => make(schema, draft)),
      ...this.registry.linksOf(written).map((link) => this.#follow(link)),
      ...applicators.map(({ make }) => make(schema, compile, draft)),
    ].filter((step) => step !== undefined);
  }

  #follow(link: Link): Step {
    if ('error' in link) {
      return () => {
        throw link.error;
      };
    }

    const { target, dynamicAnchor } = link;
    if (dynamicAnchor === undefined) {
      return this.#stepOf(target);
    }
    return (value, run, evaluated) => {
      const outermost = run.scope.find(({ dynamicAnchors }) => dynamicAnchors.has(dynamicAnchor));
      return this.#stepOf(outermost?.dynamicAnchors.get(dynamicAnchor) ?? target)(
        value,
        run,
        evaluated,
      );
    };
  }
}
