/** From Ajv's errors, of which one mistake can cause dozens, to one violation for each mistake. */
import type { ErrorObject } from 'ajv';
import { isRecord, type KeyPath } from '../../documents/document.js';
import { nearest } from '../../text/suggest.js';
import { violationOf, declaredKeys, type Violation } from './violation.js';
import { isQuotedValue, sentenceFor } from './sentences.js';

export interface SchemaFinding {
  readonly path: KeyPath;
  /** Whether to point at the key or at its value. */
  readonly target: 'key' | 'value';
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

/** These only repeat what the errors before them say. */
const ECHOES = new Set(['if', 'propertyNames']);

function isWithin(inner: string, outer: string): boolean {
  return inner === outer || inner.startsWith(`${outer}/`);
}

/** A missing key and an unknown one like it are one typo, and one value gets one violation. */
function tidy(violations: readonly Violation[]): Violation[] {
  const byPlace = new Map<string, Violation>();
  const typos: Violation[] = [];
  const rest = violations.filter((violation) => {
    if (violation.kind !== 'missing' || !isRecord(violation.data)) return true;
    const { data, known } = violation;
    const strangers = Object.keys(data).filter((key) => !known().includes(key));
    for (const wanted of violation.keys) {
      const key =
        strangers.length > 1000 ? undefined : strangers.find((one) => nearest(one, [wanted]));
      if (key !== undefined)
        return !typos.push({ ...violation, kind: 'unknown-key', key, known: () => [wanted] });
    }
    return true;
  });
  for (const violation of [...typos, ...rest]) {
    const detail =
      'key' in violation
        ? `/${violation.key} key`
        : violation.kind === 'missing'
          ? violation.keys.join()
          : '';
    const earlier = byPlace.get(violation.pointer + detail);
    if (
      !earlier ||
      (violation.kind === 'expected' &&
        (earlier.kind !== 'expected' || violation.values.length > 0))
    ) {
      byPlace.set(violation.pointer + detail, violation);
    }
  }
  // Where one missing key would settle a choice between several too, the choice is not mentioned.
  const isSettled = (one: Violation): boolean =>
    one.kind === 'missing' &&
    one.keys.length > 1 &&
    one.keys.some((key) => byPlace.has(one.pointer + key));
  const all = [...byPlace.values()].filter((one) => !isSettled(one));
  // Where a part of a schema fails, every key that it declares counts as unevaluated.
  const causes = all.filter(
    (violation) =>
      !(
        'unevaluated' in violation &&
        violation.unevaluated &&
        violation.known().includes(violation.key)
      ),
  );
  if (causes.length === all.length) return all;
  const isCause = new Set(causes);
  return all.filter(
    (violation) =>
      isCause.has(violation) || !causes.some(({ pointer }) => isWithin(pointer, violation.pointer)),
  );
}

/** How badly a branch fits, as figures to compare in turn. Less is better. */
function misfit(branch: readonly Violation[], pointer: string): number[] {
  const depthOf = (violation: Violation): number =>
    violation.pointer.slice(pointer.length).split('/').length - 1;
  const isWrongKind = branch.some(
    (one) => one.pointer === pointer && (one.kind === 'expected' || one.kind === 'forbidden'),
  );
  const tags = branch.filter(
    (one) =>
      one.kind === 'expected' &&
      one.values.length === 1 &&
      one.types.length === 0 &&
      depthOf(one) === 1,
  );
  const isTypo = (one: Violation): boolean =>
    one.kind === 'unknown-key' && nearest(one.key, one.known()) !== undefined;
  const shallow = branch.filter((one) => one.pointer === pointer && !isTypo(one));
  return [
    Number(isWrongKind),
    tags.length,
    shallow.length,
    branch.length,
    -Math.max(...branch.slice(0, 100).map(depthOf)),
  ];
}

function compareFigures(a: readonly number[], b: readonly number[]): number {
  return (
    a.map((figure, index) => figure - (b[index] ?? 0)).find((difference) => difference !== 0) ?? 0
  );
}

/** Where equally good branches each want something else of one value, it may be any of those. */
function pooled(branches: readonly (readonly Violation[])[]): Violation[] {
  const [first = [], ...others] = branches;
  return first.map((violation) => {
    const alike = others.map((branch) =>
      branch.find(({ kind, pointer }) => kind === violation.kind && pointer === violation.pointer),
    );
    const all = [violation, ...alike.filter((one) => one !== undefined)];
    if (violation.kind === 'expected') {
      const expectations = all.filter((one) => one.kind === 'expected');
      return {
        ...violation,
        types: [...new Set(expectations.flatMap(({ types }) => types))],
        values: [...new Set(expectations.flatMap(({ values }) => values))],
        takesText: expectations.some(({ takesText }) => takesText),
      };
    }
    if (violation.kind !== 'missing' || first.length > 1) return violation;
    return {
      ...violation,
      keys: [...new Set(all.flatMap((one) => (one.kind === 'missing' ? one.keys : [])))],
    };
  });
}

function likeliest(
  error: ErrorObject,
  branches: readonly Violation[][],
  root: unknown,
): Violation[] {
  const pointer = error.instancePath;
  // A branch without errors means a oneOf of which more than one branch fits.
  if (branches.length === 0 || branches.some(({ length }) => length === 0))
    return [violationOf(error, root)];
  const scored = branches
    .map((branch) => ({ branch, figures: misfit(branch, pointer) }))
    .sort((a, b) => compareFigures(a.figures, b.figures));
  const best = scored[0]?.figures ?? [];
  const atValue = (branch: readonly Violation[]): Violation[] =>
    branch.filter((one) => one.pointer === pointer && one.kind === 'expected');
  const kinds = scored.map(({ branch }) => atValue(branch)).filter(({ length }) => length > 0);
  // A number in quotes was meant for the branch that takes numbers, not for one that takes some text.
  const isQuoted = kinds.flat().some((one) => one.kind === 'expected' && isQuotedValue(one));
  if ((best[0] === 1 || isQuoted) && kinds.length > 0) return pooled(kinds);
  // If a key such as "type" tells the branches apart and fits none, that key is the mistake.
  const isTag = (one: Violation): boolean => one.kind === 'expected' && one.values.length > 0;
  const sameKind = scored.filter(({ figures }) => figures[0] === 0).map(({ branch }) => branch);
  const tag = sameKind[0]?.find(
    (one) =>
      isTag(one) &&
      sameKind.every((branch) =>
        branch.some((other) => isTag(other) && other.pointer === one.pointer),
      ),
  );
  if (tag && sameKind.length > 1)
    return pooled(
      sameKind.map((branch) => branch.filter((one) => isTag(one) && one.pointer === tag.pointer)),
    );
  return pooled(
    scored.filter(({ figures }) => compareFigures(figures, best) === 0).map(({ branch }) => branch),
  );
}

/** Reads `errors` from `start` to `end` backwards, since a keyword's error follows its branches'. */
function violationsIn(
  errors: readonly ErrorObject[],
  start: number,
  end: number,
  root: unknown,
): Violation[] {
  const groups: Violation[][] = [];
  for (let at = end - 1, error; at >= start && (error = errors[at]); at--) {
    const { counts } = error.params as { counts?: readonly number[] };
    if (!counts) {
      if (!ECHOES.has(error.keyword)) groups.push([violationOf(error, root)]);
      continue;
    }
    const branches: Violation[][] = [];
    for (const count of counts.toReversed()) {
      if (error.keyword !== 'contains')
        branches.unshift(violationsIn(errors, at - count, at, root));
      at -= count;
    }
    const known = (): string[] => declaredKeys(error.parentSchema, root);
    const chosen = likeliest(error, branches, root);
    // The keys that the schema around the branches declares are not typos either.
    groups.push(
      chosen.map((one) =>
        one.kind === 'missing' && one.pointer === error.instancePath ? { ...one, known } : one,
      ),
    );
  }
  return tidy(groups.reverse().flat());
}

export function explain(errors: readonly ErrorObject[], root: unknown): SchemaFinding[] {
  return violationsIn(errors, 0, errors.length, root).map((violation) => {
    const steps = violation.pointer
      .split('/')
      .slice(1)
      .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    const path = 'key' in violation ? [...steps, violation.key] : steps;
    const isAboutWhole = typeof violation.data === 'object' && violation.kind !== 'expected';
    const target =
      'key' in violation || isAboutWhole || violation.kind === 'forbidden' ? 'key' : 'value';
    return { path, target, severity: 'error', message: sentenceFor(violation, steps) };
  });
}
