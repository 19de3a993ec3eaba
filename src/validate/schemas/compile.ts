/** Makes a schema ready for use: loaded whole, checked, and able to say what is wrong with a value. */
import { quote } from '../../text/escape.js';
import { META_SCHEMAS, type Draft } from '../../json-schema/drafts.js';
import { Evaluator } from '../../json-schema/evaluator.js';
import { withoutFragment } from '../../json-schema/registry.js';
import type { Failure, FormatMode } from '../../json-schema/run.js';
import { fitOf, type Fit } from './content-fit.js';
import { explain, stepsOf, type SchemaFinding } from './explain.js';
import { Linker, brokenAt } from './linker.js';
import type { Loaded } from './loaded.js';
import { whyNotASchema } from './not-a-schema.js';
import { BrokenSchema } from './schema-errors.js';
import { isRemote } from './urls.js';

export interface Verdict {
  readonly findings: readonly SchemaFinding[];
  /** There were too many to count, and the rest of the value was not looked at. */
  readonly isCutShort: boolean;
}

export interface CompiledSchema {
  check(value: unknown): Verdict;
  /** How much `value` looks like what the schema describes, whether or not it is valid. */
  fit(value: unknown): Fit;
}

function checkerOf(linker: Linker, root: unknown, formats: FormatMode): CompiledSchema['check'] {
  const { registry } = linker;
  const evaluator = new Evaluator(registry);
  const asMeant = linker.hasHiddenKeywords ? new Evaluator(registry, true) : undefined;
  const hiddenFindings = (value: unknown): SchemaFinding[] =>
    explain(asMeant?.evaluate(root, value, formats).failures ?? [], registry).map((finding) => ({
      ...finding,
      severity: 'warning',
      message: `${finding.message} (the schema says so beside a "$ref", where its draft does not enforce it)`,
    }));
  return (value) => {
    const all = evaluator.evaluate(root, value, formats);
    // A value that fails nothing but formats that are only advice gets warnings.
    const binding =
      all.failures?.length && formats === 'all' ? evaluator.evaluate(root, value, 'binding') : all;
    const isAdvice = binding.failures?.length === 0;
    const run = isAdvice ? all : binding;
    // A pattern that is skipped counts as a match, which these keywords would hold against the value.
    const isInDoubt = ({ keyword, pointer, branches }: Failure): boolean =>
      (keyword === 'not' || (keyword === 'oneOf' && !branches)) &&
      [...run.skippedPatterns.values()].some((place) => place.startsWith(pointer));
    const explained = explain(
      run.failures?.filter((failure) => !isInDoubt(failure)) ?? [],
      registry,
    );
    const skipped = Array.from(run.skippedPatterns, ([pattern, pointer]): SchemaFinding => ({
      path: stepsOf(pointer),
      target: 'value',
      severity: 'warning',
      message: `the schema's pattern ${quote(pattern.slice(0, 200))} was not applied: JavaScript has no such syntax`,
      subject: `pattern ${pattern.slice(0, 200)}`,
    }));
    return {
      findings: [
        ...explained.map((finding) =>
          isAdvice ? { ...finding, severity: 'warning' as const } : finding,
        ),
        ...(explained.length === 0 ? hiddenFindings(value) : []),
        ...skipped,
      ],
      isCutShort: run.hasStoppedCounting && explained.length > 100,
    };
  };
}

const metaSchemas = new Map<Draft, Promise<CompiledSchema>>();

async function checkAgainstDraft(loaded: Loaded, draft: Draft): Promise<void> {
  const meta =
    metaSchemas.get(draft) ??
    compileSchema(
      META_SCHEMAS[draft],
      () => Promise.reject(new TypeError('a meta-schema is missing')),
      false,
    );
  metaSchemas.set(draft, meta);
  const [finding] = (await meta).check(loaded.value).findings;
  if (finding) {
    throw brokenAt(loaded, finding.message, finding.path);
  }
}

/** A fragment in `url` picks a part of the schema, as in `#/definitions/job`. See `Linker` for `isStrict`. */
export async function compileSchema(
  url: string,
  load: (url: string) => Promise<Loaded>,
  isStrict: boolean,
): Promise<CompiledSchema> {
  const linker = new Linker(load, isStrict);
  const resource = await linker.open(url);
  const loaded = linker.documents.get(resource);
  // Published schemas bend their drafts' rules in harmless ways, and cannot be fixed by our user.
  if (loaded && isStrict && !isRemote(loaded.url)) {
    await checkAgainstDraft(loaded, resource.draft);
  }

  const fragment = url.slice(withoutFragment(url).length + 1);
  const root = linker.registry.find(resource, fragment);
  if (root === undefined) {
    throw new BrokenSchema(`it has no part called ${quote(`#${fragment}`)}`, withoutFragment(url));
  }

  const flaw = isStrict ? whyNotASchema(root) : undefined;
  if (flaw !== undefined) {
    throw new BrokenSchema(flaw, withoutFragment(url));
  }

  await linker.link(root);
  for (const { keep } of linker.documents.values()) {
    await keep?.();
  }

  return {
    // A meta-schema's formats would refuse references and patterns that work.
    check: checkerOf(linker, root, loaded ? 'all' : 'none'),
    fit: (value) => fitOf(root, value, linker.registry),
  };
}
