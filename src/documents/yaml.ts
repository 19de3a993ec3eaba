/** YAML 1.2: its documents, and what in it is a template or only looks like a space. */
import {
  ParseAborted,
  finding,
  movedBy,
  warning,
  withSchemaKey,
  type Document,
  type ParseFinding,
} from './document.js';
import { INVISIBLE, invisibleAt } from './invisible.js';
import { modelinesIn, type Modeline } from './modelines.js';
import { BRACE_TAG, tagAround, template } from './templates.js';
import { yamlEvents, type YamlEvents } from './yaml-events.js';
import { lineStartOf, scanYaml } from './yaml-scan.js';
import { YamlValues, type AliasBudget } from './yaml-values.js';

/** A part of the text, which starts at `offset`. */
interface Part {
  readonly offset: number;
  readonly parsed: YamlEvents | ParseFinding;
}

const MAY_HAVE_TAG = /(?<![$"'])\{[{%#]|<%/;
const TAG = new RegExp(`${BRACE_TAG}|<%[-_ ]*(?:if|unless|for|end|#)`, 'y');
/** In quotes, nested quotes are usual in Go's templates and in ERB, but a mistake in Ansible's. */
const RENDERED_FIRST = /^[<@]|^\{\{.*(?:[\s({-][.$]\w|\b(?:include|template|tpl) ")/s;
/** Ansible fills in such a variable after the file is read, so in running text it is only text. */
const VARIABLE_IN_TEXT =
  /^\{\{ *(?!(?:if|else|end|range|with|include|template|tpl|toYaml)\b)[a-z_]/i;
const DOCUMENT_START = /^(?=%|---(?:\s|$))/gm;

/** The first tag that stands where YAML would read it as structure. */
function findUnquotedTag(text: string): number | undefined {
  if (!MAY_HAVE_TAG.test(text)) {
    return undefined;
  }

  for (const { kind, start, end, isContinued } of scanYaml(text)) {
    if (kind !== 'plain' || text.charAt(start - 1) === '$') {
      continue;
    }
    if (isContinued && VARIABLE_IN_TEXT.test(text.slice(start, end))) {
      continue;
    }

    TAG.lastIndex = start;
    const opensLine = (): boolean => text.slice(lineStartOf(text, start), start).trim() === '';
    if (text[start] === '{' && !/(^|[\s[{,:])$/.test(text.charAt(start - 1))) {
      continue;
    }
    if (TAG.test(text) || (text.startsWith('<%', start) && opensLine())) {
      return start;
    }
  }

  return undefined;
}

function findTagAtFault(
  text: string,
  { rule, message, start, end }: ParseFinding,
): number | undefined {
  if (rule !== 'syntax' || message.includes('escape')) {
    return undefined;
  }

  const found = tagAround(text, start) ?? (text[end] === ':' ? tagAround(text, end) : undefined);
  return found && RENDERED_FIRST.test(found.tag) ? found.start : undefined;
}

/** Where a character that only looks like a space was meant as indentation, or to follow a ":" or a "-". */
function findFalseSpace(text: string): number | undefined {
  if (!INVISIBLE.test(text)) {
    return undefined;
  }

  const meant = new RegExp(`^(?:-|[\\w.-]*:)?(?=${INVISIBLE.source})`);
  for (const { kind, start, end } of scanYaml(text)) {
    const match = kind === 'plain' ? meant.exec(text.slice(start, end)) : null;
    if (match) {
      return start + match[0].length;
    }
  }

  return undefined;
}

/** The parser stops at the first error, so after one each document is parsed by itself. */
function parseParts(text: string): Part[] {
  const whole = yamlEvents(text);
  if ('events' in whole) {
    return [{ offset: 0, parsed: whole }];
  }

  const starts = [0];
  for (const { index } of text.matchAll(DOCUMENT_START)) {
    const isStillPreamble = !/^[ \t]*[^%#\s]/m.test(text.slice(starts.at(-1), index));
    if (!isStillPreamble) {
      starts.push(index);
    }
  }

  const parts =
    starts.length === 1
      ? []
      : starts.map((offset, index) => ({
          offset,
          parsed: yamlEvents(text.slice(offset, starts[index + 1])),
        }));
  return parts.some(({ parsed }) => 'rule' in parsed) ? parts : [{ offset: 0, parsed: whole }];
}

function* buildDocuments(
  parsed: YamlEvents,
  aliases: AliasBudget,
  modelineBefore: (offset: number) => Modeline | undefined,
): Generator<Document | ParseFinding> {
  const values = new YamlValues(parsed, aliases);
  const { places } = values;
  yield* parsed.warnings;
  for (let next = 0; next < parsed.events.length; next = places.after(next)) {
    const root = next + 1;
    if (places.isEmpty(root)) {
      continue;
    }

    try {
      const value = values.build(root);
      yield* values.findings;
      yield withSchemaKey({
        value,
        schema: modelineBefore(places.extentOf(root).end),
        locate: (paths) => paths.map((path) => places.placeOf(root, path)),
      });
    } catch (error) {
      if (!(error instanceof ParseAborted)) {
        throw error;
      }

      yield* [...values.findings, error.finding];
    }
  }
}

/** The documents of every part that could be parsed. A file that has none counts as one empty document. */
function* buildAllDocuments(
  text: string,
  parts: readonly Part[],
  modelines: readonly Modeline[],
): Generator<Document | ParseFinding> {
  const aliases = { used: 0 };
  let current: Modeline | undefined;
  let previousEnd = 0;
  let isEmpty = parts.every(({ parsed }) => 'events' in parsed);
  for (const { offset, parsed } of parts) {
    if ('rule' in parsed) {
      continue;
    }

    const original = (at: number): number => parsed.original(at) + offset;
    const warned = parsed.warnings.map((item) => ({ ...item, ...movedBy(offset, item) }));
    // A document's first modeline holds until another document has one. It may also follow the document.
    const modelineBefore = (end: number): Modeline | undefined => {
      current =
        modelines.find(({ start }) => start >= previousEnd && start < end) ??
        current ??
        modelines.find(({ start }) => !/^---/m.test(text.slice(end, start)));
      previousEnd = end;
      return current;
    };

    for (const item of buildDocuments(
      { ...parsed, original, warnings: warned },
      aliases,
      modelineBefore,
    )) {
      isEmpty = false;
      yield item;
    }
  }

  const nowhere = { value: { start: 0, end: 0 } };
  if (isEmpty) {
    yield {
      value: null,
      isEmpty,
      schema: modelines[0],
      locate: (paths) => paths.map(() => nowhere),
    };
  }
}

export function* parseYaml(source: string): Generator<Document | ParseFinding> {
  // YAML lets a lone CR end a line, and a byte order mark follow the first comments.
  const text = source
    .replace(/\r(?!\n)/g, '\n')
    .replace(/^((?:#.*\r?\n){0,99}#.*)(\r?\n)\ufeff/, '$1 $2');
  const unquoted = findUnquotedTag(text);
  const parts = unquoted === undefined ? parseParts(text) : [];
  const errors = parts.flatMap(({ offset, parsed }) =>
    'rule' in parsed ? [{ ...parsed, ...movedBy(offset, parsed) }] : [],
  );
  const tag = unquoted ?? (errors[0] && findTagAtFault(text, errors[0]));
  if (tag !== undefined) {
    yield template(tag);
    return;
  }

  const space = findFalseSpace(text);
  if (space !== undefined) {
    const isCause = errors[0] && text.lastIndexOf('\n', space) <= errors[0].end + 1;
    if (isCause) {
      errors.shift();
    }

    yield (isCause ? finding : warning)('syntax', invisibleAt(text, space) ?? '', space);
  }

  const { modelines, warnings } = modelinesIn(text, 'yaml');
  yield* [...errors, ...warnings];
  yield* buildAllDocuments(text, parts, modelines);
}
