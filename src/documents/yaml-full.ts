/** YAML with positions, limits, and messages in plain words. */
import {
  Composer,
  Lexer,
  Parser,
  isCollection,
  isNode,
  isScalar,
  visit,
  type CST,
  type Document as YamlDocument,
  type YAMLError,
} from 'yaml';
import {
  LIMITS,
  finding,
  pastLimit,
  schemaComment,
  withSchemaKey,
  type Document,
  type ParseFinding,
} from './document.js';
import { YamlValues } from './yaml-values.js';

export const MODELINE =
  /^[ \t]*#[ \t]*(?:yaml-language-server:[ \t]*\$schema=|\$schema:[ \t]*)(\S+)/dm;

const MESSAGES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'tabs are not allowed for indentation; use spaces',
  BLOCK_AS_IMPLICIT_KEY:
    'a key cannot start here: check the indentation, or quote a value that holds ": "',
  MULTILINE_IMPLICIT_KEY:
    'expected "key: value" here: check the indentation, and for a missing ":"',
};
const CLOSERS: Readonly<Record<string, string>> = { '"': '"', "'": "'", '[': ']', '{': '}' };
const TEMPLATE_TAG = /(?<!\$)\{\{.*\}\}|\{%.*%\}/;
const TEMPLATE =
  'this is a template (Helm, Jinja or the like) and not YAML until it is rendered, so it was not checked';

interface Syntax {
  readonly tokens: readonly CST.Token[];
  /** The offset of the first unquoted `{{` or `{%`. */
  readonly template: number | undefined;
}

/** Feeds the parser by hand, to stop at a limit before memory or the stack runs out. */
function readSyntax(text: string): Syntax | ParseFinding {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let [values, template]: [number, number | undefined] = [0, undefined];
  for (const lexeme of new Lexer().lex(text)) {
    const at = parser.offset;
    if (lexeme === '{' && /^\{[{%#]/.test(text.slice(at, at + 2))) template ??= at;
    if (lexeme.length === 1 && ':-,[{\n'.includes(lexeme) && ++values > 2 * LIMITS.values)
      return pastLimit('values', at);
    for (const token of parser.next(lexeme)) tokens.push(token);
    if (parser.stack.length > LIMITS.depth + 2) return pastLimit('depth', at);
  }
  return { tokens: [...tokens, ...parser.end()], template };
}

/** The parser notices that something was never closed far from where it was opened. */
function unclosed(
  document: YamlDocument.Parsed,
  text: string,
  at: number,
): ParseFinding | undefined {
  let found: ParseFinding | undefined;
  visit(document, (_, node) => {
    const [start = 0, , end = 0] = (isNode(node) ? node.range : undefined) ?? [];
    const opener = text.charAt(start);
    const closer = CLOSERS[opener];
    const isOpen =
      closer !== undefined &&
      (isScalar(node) || (isCollection(node) && node.flow === true)) &&
      !text
        .slice(start + 1, node.range?.[1])
        .trimEnd()
        .endsWith(closer);
    if (isOpen && start <= at && /^\s*$/.test(text.slice(end, Math.max(end, at))))
      found = finding('syntax', `this ${opener} is never closed`, start);
  });
  return found;
}

function syntaxFinding(
  text: string,
  document: YamlDocument.Parsed,
  { code, message, pos: [start, end] }: YAMLError,
): ParseFinding {
  if (code === 'RESOURCE_EXHAUSTION') return pastLimit('depth', start);
  const conflict = text.search(/^<{7} /m);
  if (conflict !== -1)
    return finding(
      'syntax',
      'this is a marker of an unresolved merge conflict',
      conflict,
      conflict + 7,
    );
  const open = /closing|end with a/.test(message) ? unclosed(document, text, start) : undefined;
  if (open) return open;
  // A line that is indented too far is read as the rest of the value above it.
  const [above] =
    code === 'BLOCK_AS_IMPLICIT_KEY'
      ? (/^[^:\n]*\n\s*(?=[^\n]*:)/.exec(text.slice(start, start + 2000)) ?? [])
      : [];
  if (above !== undefined)
    return finding(
      'syntax',
      'this line is indented further than the key above it',
      start + above.length,
    );
  const plain = message.startsWith('Sequence item without')
    ? 'this line is not indented like the rest of its list item'
    : MESSAGES[code];
  return finding(
    'syntax',
    plain ?? message.charAt(0).toLowerCase() + message.slice(1),
    Math.min(start, text.trimEnd().length),
    end,
  );
}

function isEmpty({ contents }: YamlDocument.Parsed): boolean {
  return (
    contents === null || (isScalar(contents) && contents.value === null && contents.source === '')
  );
}

function lineAround(text: string, offset: number): [start: number, line: string] {
  const start = text.lastIndexOf('\n', offset - 1) + 1;
  return [start, text.slice(start, start + 2000).split('\n', 1)[0] ?? ''];
}

/** With `lenient`, a document with errors is kept, for the sake of its positions. */
export function parseYamlFully(text: string, lenient = false): (Document | ParseFinding)[] {
  const syntax = readSyntax(text);
  if ('rule' in syntax) return [syntax];
  // Duplicate keys are found as values are built: the library's own check is quadratic.
  const composer = new Composer({
    schema: 'core',
    uniqueKeys: false,
    merge: false,
    resolveKnownTags: false,
  });
  const documents = [...composer.compose(syntax.tokens, true, text.length)];

  const firstError = documents.flatMap(({ errors }) => errors)[0];
  const [lineStart, line] = firstError ? lineAround(text, firstError.pos[0]) : [0, ''];
  const inLine = line.search(TEMPLATE_TAG);
  const template = syntax.template ?? (inLine === -1 ? undefined : lineStart + inLine);
  if (template !== undefined && !lenient)
    return [{ ...finding('syntax', TEMPLATE, template, template + 2), severity: 'warning' }];

  const filled = documents.filter((document) => !isEmpty(document) || document.errors.length > 0);
  const values = new YamlValues();
  let [schema, searched]: [Document['schema'], number] = [undefined, 0];
  return (filled.length > 0 ? filled : documents.slice(0, 1)).flatMap((document) => {
    const [error] = document.errors.toSorted((a, b) => a.pos[0] - b.pos[0]);
    // A modeline holds until the next one.
    schema = schemaComment(text.slice(searched, document.range[1]), MODELINE, searched) ?? schema;
    searched = document.range[1];
    if (error && !lenient) return [syntaxFinding(text, document, error)];
    const { findings, built } = values.build(document);
    return built ? [...findings, withSchemaKey({ ...built, schema })] : findings;
  });
}
