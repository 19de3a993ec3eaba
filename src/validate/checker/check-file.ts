/** Checks one file: its syntax, and each of its documents against a schema. Every path ends in a state. */
import { dirname } from 'node:path';
import { decode } from '../../documents/decode.js';
import { LIMITS, isFinding, type Document, type ParseFinding } from '../../documents/document.js';
import { parserFor } from '../../documents/formats.js';
import { tooLarge } from '../../documents/read.js';
import { codeOf, ioError } from '../../errors.js';
import { FileTooLarge, readRegularFile } from '../../files/regular-file.js';
import { quote } from '../../text/escape.js';
import { systemPath } from '../../text/names.js';
import type { CompiledSchema } from '../schemas/compile.js';
import type { SchemaFinding } from '../schemas/explain.js';
import { displayUrl } from '../schemas/urls.js';
import { chooseSchema } from './choose-schema.js';
import { FileFindings, NOWHERE } from './file-findings.js';
import type { CheckedFile, FileJob, NoSchema, SchemaChoice } from './protocol.js';
import type { SchemaLibrary } from './schema-library.js';
import { explainSchemaError, unchecked, type Outcome } from './unusable-schema.js';

/** Nothing renders these files before they are parsed, so a template tag in one is a syntax error. */
const NEVER_TEMPLATES: readonly (readonly [path: RegExp, message: string])[] = [
  [
    /^\.github\/workflows\/[^/]+$|(^|\/)action\.ya?ml$/,
    'GitHub renders no template here; an expression starts with "${{"',
  ],
  [
    /(^|\/)(roles\/[^/]+\/(tasks|handlers|defaults|vars)\/|(group|host)_vars\/|playbook[^/]*\.ya?ml$)/,
    'Ansible reads this as YAML first, so a value that starts with "{{" needs quotes',
  ],
];
/** In such a folder even those may be templates, from which a generator makes a project. */
const SCAFFOLDING = /\{\{|template|skeleton|generator/i;
/** A file's state is the first of these that any of its documents has. */
const WORST_FIRST = ['unchecked', 'syntax', 'schema'];

/** Why the file at `path` cannot be a template. Undefined if it can. */
function whyNoTemplate(path: string): string | undefined {
  const [, message] = NEVER_TEMPLATES.find(([pattern]) => pattern.test(path)) ?? [];
  return SCAFFOLDING.test(dirname(path)) ? undefined : message;
}

/** What the schema has against an empty YAML file, whose value is null. Undefined if nothing. */
function faultOfEmptyFile(
  compiled: CompiledSchema,
  { source }: SchemaChoice,
  asNull: SchemaFinding | undefined,
): SchemaFinding | undefined {
  const passes = (value: unknown): boolean => compiled.check(value).findings.length === 0;
  // A schema that names no type lets any scalar pass, null too, though it may plainly expect a map.
  if (!asNull && !passes(false)) {
    return undefined;
  }

  // To a tool that wants a map or a list, an empty YAML file is usually as good as an empty one of those.
  const [asMap] = compiled.check({}).findings;
  if (source === 'catalog' && (!asMap || passes([]))) {
    return undefined;
  }
  return asMap ?? asNull;
}

class FileCheck {
  readonly findings: FileFindings;
  #outcome: Outcome | undefined;
  /** By what a document names for itself. Those that name nothing share one choice. */
  readonly #choices = new Map<string | undefined, SchemaChoice | NoSchema>();
  #lastSchema: CompiledSchema | undefined;
  #hasOpaqueValues = false;
  #hasUsedSchema = false;

  constructor(
    private readonly job: FileJob,
    text: string,
    private readonly library: SchemaLibrary,
    private readonly announceMatching: () => Promise<void>,
  ) {
    this.findings = new FileFindings(job.path, job.format, text);
  }

  async run(items: Iterable<Document | ParseFinding>): Promise<Outcome> {
    for (const item of items) {
      if (this.findings.isFull) {
        this.findings.stopCounting();
        break;
      }
      if (!isFinding(item)) {
        await this.#addDocument(item);
      } else if (item.rule !== 'template') {
        this.findings.addFromParser(item);
      } else {
        const message = whyNoTemplate(this.job.pathInProject ?? '');
        if (message === undefined) {
          return {
            state: 'template',
            reason: 'it is a template, which cannot be checked until it is rendered',
          };
        }

        this.findings.addFromParser({ ...item, rule: 'syntax', message });
      }
    }

    const { fatal } = this.findings;
    // JSON Lines may have no line, and its schema must still prove usable.
    if (!fatal && !this.#outcome) {
      await this.#addDocument(undefined);
    }

    return this.#conclude(fatal);
  }

  /** `fatal` is the finding that ended the check, if one did. */
  #conclude(fatal: FileFindings['fatal']): Outcome {
    const outcome = this.#outcome;
    if (fatal?.rule === 'limit') {
      return { ...outcome, state: 'unchecked', reason: fatal.message };
    }
    if (outcome && (!fatal || outcome.error)) {
      return outcome;
    }
    return { schema: outcome?.schema, state: 'syntax', reason: 'it is not well-formed' };
  }

  /** The URLs of all that was read to choose a schema for the file, and to check it. */
  inputs(): string[] {
    const { job, library } = this;
    const schemas = [job.assigned, ...this.#choices.values()].flatMap((choice) =>
      choice?.kind === 'schema' ? [...library.inputsOf(choice.url)] : [],
    );
    const isUpToCatalog =
      !job.assigned && job.pathInProject !== undefined && this.#choices.has(undefined);
    const catalog = isUpToCatalog ? library.options.catalog?.url : undefined;
    return catalog === undefined ? schemas : [...schemas, catalog];
  }

  async #addDocument(document: Document | undefined): Promise<void> {
    const outcome = await this.#checkDocument(document);
    const rank = ({ state }: Outcome): number => WORST_FIRST.indexOf(state);
    if (!this.#outcome || rank(outcome) < rank(this.#outcome)) {
      this.#outcome = outcome;
    }

    this.#hasUsedSchema ||= outcome.state === 'schema';
    if (this.#hasUsedSchema && this.#outcome.state === 'syntax' && !this.#outcome.gap) {
      this.#outcome = {
        state: 'syntax',
        reason: 'only some of its documents have a schema',
        gap: 'partial',
      };
    }
    if (this.#hasOpaqueValues && this.#outcome.state === 'schema') {
      this.#outcome = { ...this.#outcome, gap: 'tags' };
    }
  }

  async #checkDocument(document: Document | undefined): Promise<Outcome> {
    const own = document?.schema;
    let choice = this.#choices.get(own?.location);
    try {
      choice ??= await chooseSchema(this.job, document ?? { value: undefined }, this.library);
      this.#choices.set(own?.location, choice);
      if (choice.kind === 'none') {
        return { state: 'syntax', reason: choice.reason, gap: choice.gap };
      }

      const schema = this.#nameOf(choice);
      await this.#applySchema(document, choice, schema.name);
      return { state: 'schema', reason: choice.reason, schema };
    } catch (error) {
      return this.#explainError(error, choice?.kind === 'schema' ? choice : undefined, own);
    }
  }

  #explainError(
    error: unknown,
    chosen: SchemaChoice | undefined,
    own: Document['schema'],
  ): Outcome {
    const schema = chosen && this.#nameOf(chosen);
    if (!(error instanceof RangeError)) {
      return { ...explainSchemaError(error, chosen, own, this.findings), schema };
    }

    const reason = 'it nests too deeply to be checked, or its schema refers to itself in a loop';
    this.findings.addLimit(reason);
    return { state: 'unchecked', reason, schema };
  }

  #nameOf({ url, source }: SchemaChoice): NonNullable<Outcome['schema']> {
    const known = this.#outcome?.schema;
    return known && this.#choices.size === 1 ? known : { name: displayUrl(url), source };
  }

  /** Without a document, it only proves that the schema can be used. */
  async #applySchema(
    document: Document | undefined,
    choice: SchemaChoice,
    schema: string,
  ): Promise<void> {
    const { library, announceMatching } = this;
    const isFirst = document?.value !== undefined && !document.isEmpty && !this.#outcome;
    if (isFirst && (await library.surelyPasses(choice, document.value, announceMatching))) {
      return;
    }

    const compiled = await library.compile(choice);
    if (compiled !== this.#lastSchema) {
      await announceMatching();
    }

    this.#lastSchema = compiled;
    if (document) {
      this.#match(document, compiled, choice, schema);
    }
  }

  #match(document: Document, compiled: CompiledSchema, choice: SchemaChoice, schema: string): void {
    const { value = {}, isEmpty } = document;
    const { findings, isCutShort } = compiled.check(value);
    // The key that names a schema is for tools, and that schema need not allow for it.
    const found = findings.filter(
      ({ path, target }) => !(document.schema && target === 'key' && path.join() === '$schema'),
    );

    if (isEmpty) {
      const fault = faultOfEmptyFile(compiled, choice, found[0]);
      if (fault) {
        const message = `the file is empty, but ${fault.message.replace(/, not (null|an object)$/, '')}`;
        this.findings.add({
          ...NOWHERE,
          rule: 'schema',
          severity: 'error',
          message,
          schema,
          subject: '',
        });
      }
    } else if (found.length > 0) {
      this.#addSchemaFindings(document, found, schema);
      if (isCutShort) {
        this.findings.stopCounting();
      }
    }
  }

  #addSchemaFindings(document: Document, found: readonly SchemaFinding[], schema: string): void {
    const places = document.locate(found.map(({ path }) => path));
    for (const [index, { severity, message, target, subject }] of found.entries()) {
      const place = places[index];
      const extent = (target === 'key' ? place?.key : undefined) ?? place?.value ?? NOWHERE;
      if (place?.opaque) {
        this.#hasOpaqueValues = true;
      } else {
        this.findings.add({
          start: extent.start,
          end: extent.end,
          rule: 'schema',
          severity,
          message,
          schema,
          subject,
        });
      }
    }
  }
}

/** Undefined if it is too large. */
function readContent({ content, format }: FileJob): Buffer | undefined {
  if (typeof content !== 'string') {
    return content.length > LIMITS.bytes[format] ? undefined : content;
  }

  try {
    return readRegularFile(systemPath(content), LIMITS.bytes[format]);
  } catch (error) {
    if (error instanceof FileTooLarge) {
      return undefined;
    }
    throw error;
  }
}

export async function checkFile(
  job: FileJob,
  library: SchemaLibrary,
  announceMatching: () => Promise<void>,
): Promise<CheckedFile> {
  let bytes: Buffer | undefined;
  try {
    bytes = readContent(job);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' && !job.isNamed) {
      return { state: 'unchecked', reason: 'it was removed during the run', findings: [] };
    }
    return { ...unchecked(ioError(`read ${quote(job.path)}`, error)), findings: [] };
  }

  const { text, finding } = bytes
    ? decode(bytes)
    : { text: '', finding: tooLarge(Infinity, job.format) };
  const mayHaveSchema = (job.assigned ?? job.pathInProject) !== undefined || /schema/i.test(text);
  if (job.isUnchanged && !mayHaveSchema) {
    return { state: 'unchecked', reason: 'it has not changed', findings: [], inputs: [] };
  }

  const check = new FileCheck(job, text, library, announceMatching);
  try {
    const outcome = await check.run(finding ? [finding] : (await parserFor(job.format))(text));
    const inputs = job.isUnchanged ? check.inputs() : undefined;
    return { ...outcome, findings: check.findings.list(), inputs };
  } catch (error) {
    if (!(error instanceof RangeError)) {
      throw error;
    }

    const reason = 'it holds a value that is too long or too deep to be read';
    const findings = new FileFindings(job.path, job.format, '');
    findings.addLimit(reason);
    return { state: 'unchecked', reason, findings: findings.list() };
  }
}
