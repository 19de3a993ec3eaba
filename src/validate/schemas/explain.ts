/** From failures, of which one mistake can cause dozens, to one finding for each mistake. */
import type { KeyPath } from '../../documents/document.js';
import { isRecord } from '../../json.js';
import { nearest } from '../../text/suggest.js';
import type { Registry } from '../../json-schema/registry.js';
import type { Failure } from '../../json-schema/run.js';
import { declaredKeys } from './schema-parts.js';
import { isQuotedValue, sentenceFor, shown } from './sentences.js';
import { violationOf, type Violation } from './violation.js';

export interface SchemaFinding {
  readonly path: KeyPath;
  /** Whether to point at the key or at its value. */
  readonly target: 'key' | 'value';
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** See `Finding`. */
  readonly subject: string;
}

/** Where other keys are allowed, "game" is no typo of "name", but "nmae" and "names" are. */
function isPlainTypo(key: string, wanted: string): boolean {
  const [typed = '', meant = ''] = [key, wanted].map((word) =>
    word.toLowerCase().replace(/[-_]/g, ''),
  );
  const letters = (word: string): string => Array.from(word).sort().join('');
  const differsByOneLetter = typed.length === meant.length && letters(typed) !== letters(meant);
  return typed[0] === meant[0] && (!differsByOneLetter || meant.length > 6);
}

/** Tells apart the violations that share a pointer, but are about different keys. */
function placeWithin(violation: Violation): string {
  switch (violation.kind) {
    case 'unknown-key':
    case 'bad-key':
      return `/${violation.key} key`;
    case 'missing':
      return violation.keys.join();
    default:
      return '';
  }
}

/** A missing key and an unknown one like it are one typo, and one value gets one violation. */
function tidy(violations: readonly Violation[]): Violation[] {
  if (violations.length === 1 && violations[0]?.kind !== 'missing') {
    return [...violations];
  }

  const byPlace = new Map<string, Violation>();
  const refused = new Set(
    violations.flatMap((one) => (one.kind === 'unknown-key' ? `${one.pointer}/${one.key}` : [])),
  );
  const typos: Violation[] = [];
  const rest = violations.filter((violation) => {
    if (violation.kind !== 'missing' || !isRecord(violation.data)) {
      return true;
    }

    const present = Object.keys(violation.data);
    for (const wanted of present.length > 1000 ? [] : violation.keys) {
      const key = present.find(
        (one) =>
          nearest(one, [wanted]) !== undefined &&
          (refused.has(`${violation.pointer}/${one}`) || isPlainTypo(one, wanted)) &&
          !violation.known().includes(one),
      );
      if (key === undefined) {
        continue;
      }

      typos.push({ ...violation, kind: 'unknown-key', key, known: () => [wanted] });
      return false;
    }

    return true;
  });
  for (const violation of [...typos, ...rest]) {
    const place = violation.pointer + placeWithin(violation);
    const earlier = byPlace.get(place);
    if (
      !earlier ||
      (violation.kind === 'expected' &&
        (earlier.kind !== 'expected' || violation.values.length > 0))
    ) {
      byPlace.set(place, violation);
    }
  }

  // Where one missing key would settle a choice between several too, the choice is not mentioned.
  const isSettled = (one: Violation): boolean =>
    one.kind === 'missing' &&
    one.keys.length > 1 &&
    one.keys.some((key) => byPlace.has(one.pointer + key));
  return [...byPlace.values()].filter((one) => !isSettled(one));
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
  const placeOf = ({ kind, pointer }: Violation): string => kind + pointer;
  const indexes = others.map(
    (branch) => new Map(branch.toReversed().map((one) => [placeOf(one), one])),
  );
  return first.map((violation) => {
    const alike = indexes.map((index) => index.get(placeOf(violation)));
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
    if (violation.kind !== 'missing' || first.length > 1) {
      return violation;
    }
    return {
      ...violation,
      keys: [...new Set(all.flatMap((one) => (one.kind === 'missing' ? one.keys : [])))],
    };
  });
}

function likeliest(failure: Failure, branches: readonly Violation[][]): Violation[] {
  const { pointer } = failure;
  const scored = branches
    .map((branch) => ({ branch, figures: misfit(branch, pointer) }))
    .sort((a, b) => compareFigures(a.figures, b.figures));
  const best = scored[0]?.figures ?? [];
  const atValue = (branch: readonly Violation[]): Violation[] =>
    branch.filter((one) => one.pointer === pointer && one.kind === 'expected');
  const kinds = scored.map(({ branch }) => atValue(branch)).filter(({ length }) => length > 0);
  // A number in quotes was meant for the branch that takes numbers, not for one that takes some text.
  const isQuoted = kinds.flat().some((one) => one.kind === 'expected' && isQuotedValue(one));
  if ((best[0] === 1 || isQuoted) && kinds.length > 0) {
    return pooled(kinds);
  }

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
  if (tag && sameKind.length > 1) {
    return pooled(
      sameKind.map((branch) => branch.filter((one) => isTag(one) && one.pointer === tag.pointer)),
    );
  }
  return pooled(
    scored.filter(({ figures }) => compareFigures(figures, best) === 0).map(({ branch }) => branch),
  );
}

function violationsIn(failures: readonly Failure[], registry: Registry): Violation[] {
  return tidy(
    failures.flatMap((failure) => {
      if (!failure.branches?.length) {
        return violationOf(failure, registry);
      }

      const branches = failure.branches.map((branch) => violationsIn(branch, registry));
      const known = (): string[] => declaredKeys(failure.parent, registry);
      // The keys that the schema around the branches declares are not typos either.
      return likeliest(failure, branches).map((one) =>
        one.kind === 'missing' && one.pointer === failure.pointer ? { ...one, known } : one,
      );
    }),
  );
}

export function stepsOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function explain(failures: readonly Failure[], registry: Registry): SchemaFinding[] {
  return violationsIn(failures, registry).map((violation) => {
    const steps = stepsOf(violation.pointer);
    const path = 'key' in violation ? [...steps, violation.key] : steps;
    const isAboutWhole = typeof violation.data === 'object' && violation.kind !== 'expected';
    const target =
      'key' in violation || isAboutWhole || violation.kind === 'forbidden' ? 'key' : 'value';
    const keys = violation.kind === 'missing' ? [...path, violation.keys.join('|')] : path;
    // Items move, so their positions are left out, and the value tells them apart.
    const place = `/${keys.map((key) => (/^\d+$/.test(key) ? '*' : key)).join('/')}`;
    const subject = target === 'value' ? `${place}: ${shown(violation.data)}` : place;
    return { path, target, severity: 'error', message: sentenceFor(violation, steps), subject };
  });
}
