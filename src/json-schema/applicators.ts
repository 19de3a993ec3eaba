/** The keywords that apply subschemas, to the value itself or to its parts. */
import { isRecord } from '../json.js';
import { requiring } from './assertions.js';
import type { Draft, SchemaObject } from './drafts.js';
import { regExpOf } from './patterns.js';
import type { Evaluated, Failure, Run, Step } from './run.js';

type Compile = (subschema: unknown) => Step;
/** Makes the step for a keyword that `schema` has. */
type Applicator = (schema: SchemaObject, compile: Compile, draft: Draft) => Step | undefined;

const entriesOf = (value: unknown): [string, unknown][] =>
  isRecord(value) ? Object.entries(value) : [];

/** What a subschema evaluates counts only if it fits. */
function attempt(step: Step, value: unknown, run: Run, evaluated: Evaluated | undefined): boolean {
  const own: Evaluated | undefined = evaluated && new Set();
  const fits = run.apart(step, value, own);
  if (fits && own) {
    for (const key of own) {
      evaluated?.add(key);
    }
  }
  return fits;
}

function choice(keyword: 'anyOf' | 'oneOf'): Applicator {
  return (schema, compile) => {
    const steps = [schema[keyword]].flat().map(compile);
    return (value, run, evaluated) => {
      let fitting = 0;
      for (const step of steps) {
        if (attempt(step, value, run, evaluated)) {
          fitting++;
        }
        if (fitting > 0 && keyword === 'anyOf' && !evaluated) {
          break;
        }
      }

      if (fitting > 0) {
        return keyword === 'anyOf' || fitting === 1 || run.fail(keyword, schema, value);
      }
      if (!run.failures) {
        return false;
      }

      // The value has failed already, so the keys that any branch knows are not reported as unknown too.
      const branches = steps.map((step) => {
        const failures: Failure[] = [];
        run.apart(step, value, evaluated, failures);
        return failures;
      });
      return run.fail(keyword, schema, value, { branches });
    };
  };
}

function dependent(keyword: string): Applicator {
  return (schema, compile) => {
    const steps = entriesOf(schema[keyword]).map(([key, wanted]) => ({
      key,
      step: Array.isArray(wanted) ? requiring(schema, wanted, key) : compile(wanted),
    }));
    return (value, run, evaluated) =>
      !isRecord(value) ||
      run.every(
        steps,
        ({ key, step }) => !Object.hasOwn(value, key) || step(value, run, evaluated),
      );
  };
}

const properties: Applicator = (schema, compile) => {
  const named = new Map(entriesOf(schema.properties).map(([key, inner]) => [key, compile(inner)]));
  const patterns = entriesOf(schema.patternProperties).map(([source, inner]) => ({
    source,
    pattern: regExpOf(source),
    step: compile(inner),
  }));
  const { additionalProperties } = schema;
  const others = additionalProperties === undefined ? undefined : compile(additionalProperties);
  return (value, run, evaluated) =>
    !isRecord(value) ||
    run.every(Object.keys(value), (key) => {
      const own = named.get(key);
      let isKnown = own !== undefined;
      let isValid = !own || run.below(key, own, value[key]);
      for (const { source, pattern, step } of patterns) {
        if (!pattern) {
          run.skip(source);
        } else if (pattern.test(key)) {
          isValid = run.below(key, step, value[key]) && isValid;
        } else {
          continue;
        }

        isKnown = true;
      }

      if (isKnown || others) {
        evaluated?.add(key);
      }
      if (isKnown || !others) {
        return isValid;
      }
      return additionalProperties === false
        ? run.fail('additionalProperties', schema, value, { key })
        : run.below(key, others, value[key]);
    });
};

const items: Applicator = (schema, compile) => {
  const isTuple = Array.isArray(schema.items);
  const first = [(isTuple ? schema.items : schema.prefixItems) ?? []].flat().map(compile);
  const restSchema = isTuple ? schema.additionalItems : schema.items;
  const rest = restSchema === undefined || restSchema === false ? undefined : compile(restSchema);
  return (value, run, evaluated) => {
    if (!Array.isArray(value)) {
      return true;
    }

    const fitsLength =
      restSchema !== false ||
      value.length <= first.length ||
      run.fail('maxItems', schema, value, { limit: first.length });
    const fitsItems = run.every(value, (item, index) => {
      const step = first[index] ?? rest;
      if (step) {
        evaluated?.add(index);
      }
      return !step || run.below(index, step, item);
    });
    return fitsLength && fitsItems;
  };
};

/** In the order of evaluation. An entry serves all the keywords in its name. */
export const APPLICATORS: Readonly<Record<string, Applicator>> = {
  not(schema, compile) {
    const step = compile(schema.not);
    return (value, run) => !run.apart(step, value) || run.fail('not', schema, value);
  },
  anyOf: choice('anyOf'),
  oneOf: choice('oneOf'),
  allOf(schema, compile) {
    const steps = [schema.allOf].flat().map(compile);
    return (value, run, evaluated) => run.every(steps, (step) => step(value, run, evaluated));
  },
  if(schema, compile) {
    const [condition, then, otherwise] = [
      compile(schema.if),
      compile(schema.then),
      compile(schema.else),
    ];
    return (value, run, evaluated) =>
      (attempt(condition, value, run, evaluated) ? then : otherwise)(value, run, evaluated);
  },
  'items prefixItems': items,
  contains(schema, compile, draft) {
    const step = compile(schema.contains);
    const [least, most] = [Number(schema.minContains ?? 1), Number(schema.maxContains ?? Infinity)];
    return (value, run, evaluated) => {
      if (!Array.isArray(value)) {
        return true;
      }

      let count = 0;
      for (const [index, item] of value.entries()) {
        if (!run.apart(step, item)) {
          continue;
        }

        count++;
        if (draft >= 2020) {
          evaluated?.add(index);
        }
      }

      return (count >= least && count <= most) || run.fail('contains', schema, value);
    };
  },
  propertyNames(schema, compile) {
    const step = compile(schema.propertyNames);
    return (value, run) =>
      !isRecord(value) ||
      run.every(Object.keys(value), (key) => {
        const failures: Failure[] = [];
        if (run.apart(step, key, undefined, failures)) {
          return true;
        }

        const [first] = failures;
        if (first) {
          run.failures?.push({ ...first, branches: undefined, isKey: true });
        }
        return false;
      });
  },
  dependencies: dependent('dependencies'),
  dependentRequired: dependent('dependentRequired'),
  dependentSchemas: dependent('dependentSchemas'),
  'properties patternProperties additionalProperties': properties,
  unevaluatedItems(schema, compile) {
    const step = compile(schema.unevaluatedItems);
    return (value, run, evaluated) =>
      !Array.isArray(value) ||
      run.every(value, (item, index) => {
        if (evaluated?.has(index)) {
          return true;
        }

        evaluated?.add(index);
        return run.below(index, step, item);
      });
  },
  unevaluatedProperties(schema, compile) {
    const step = compile(schema.unevaluatedProperties);
    return (value, run, evaluated) =>
      !isRecord(value) ||
      run.every(Object.keys(value), (key) => {
        if (evaluated?.has(key)) {
          return true;
        }

        evaluated?.add(key);
        return schema.unevaluatedProperties === false
          ? run.fail('unevaluatedProperties', schema, value, { key })
          : run.below(key, step, value[key]);
      });
  },
};
