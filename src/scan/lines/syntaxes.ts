/**
 * How each language writes comments and strings. Strings matter only because a comment marker
 * inside one is not a comment. Languages are keyed by Linguist's names, and where several claim an
 * extension, the earlier one gets it.
 */
import { COMPONENT, ASTRO, CSS, SCSS, HTML, JAVASCRIPT, JSX, PHP, PYTHON } from './parts.js';
import {
  BACKTICK,
  DOUBLE,
  MARKUP,
  PAREN_STARS,
  SINGLE,
  STARS,
  TRIPLE,
  TRIPLE_SINGLE,
  between,
  heredoc,
  long,
  raw,
  restOfLine,
} from './quotes.js';
import type { Quote, Syntax } from './syntax.js';

/** Where `'` also marks a lifetime, a type variable or a symbol. */
const CHARACTER: Quote = { open: "'", after: /^(?:[^\\'\n]|\\.)'/ };

const C: Syntax = { line: ['//'], block: [STARS], quotes: [DOUBLE, SINGLE] };
const CPP: Syntax = {
  ...C,
  quotes: [
    long(raw({ open: 'R"', after: /^([^\s()\\"]{0,16})\(/, close: ')$1"' })),
    DOUBLE,
    SINGLE,
  ],
  // 1'000'000
  plain: [{ open: "'", after: /^\d{3}/ }],
};
const JAVA: Syntax = { ...C, quotes: [TRIPLE, DOUBLE, SINGLE] };
const NESTING: Syntax = { ...C, nested: true, quotes: [raw(TRIPLE), DOUBLE], plain: [CHARACTER] };
const HASH: Syntax = { line: ['#'], quotes: [DOUBLE, SINGLE] };
const WORD_HASH: Syntax = { line: ['#'], spaced: true };
const SHELL: Syntax = {
  ...WORD_HASH,
  quotes: [DOUBLE, raw(SINGLE), heredoc('<<', /^-? ?['"\\]?([A-Z_]\w+)['"]?/)],
};
const RUBY: Syntax = {
  ...HASH,
  margin: [between('=begin', '=end')],
  quotes: [DOUBLE, SINGLE, heredoc('<<', /^[-~]['"]?([A-Z_]\w*)['"]?/)],
};
const XML: Syntax = { block: [MARKUP] };
const SQL: Syntax = { line: ['--'], block: [STARS], quotes: [raw(SINGLE), raw(DOUBLE)] };
const LISP: Syntax = {
  line: [';'],
  block: [between('#|', '|#')],
  nested: true,
  quotes: [long(DOUBLE)],
  plain: [{ open: '\\', after: /^./ }],
};
const HASKELL: Syntax = {
  line: ['--'],
  block: [between('{-', '-}')],
  nested: true,
  quotes: [TRIPLE, DOUBLE],
  plain: [CHARACTER, { open: '{-#' }],
};
const ML: Syntax = {
  block: [PAREN_STARS],
  nested: true,
  quotes: [long(DOUBLE)],
  plain: [CHARACTER, { open: '(*)' }],
};
const BASIC: Syntax = { line: ["'", 'REM ', 'Rem '], quotes: [raw(DOUBLE)] };
const PERCENT: Syntax = { line: ['%'], plain: [{ open: '\\', after: /^./ }] };
const DASHES: Syntax = { line: ['--'], quotes: [raw(DOUBLE)], plain: [CHARACTER] };
const LUA: Syntax = {
  line: ['--'],
  block: [{ open: '--[', after: /^(=*)\[/, close: ']$1]' }],
  quotes: [long(raw({ open: '[', after: /^(=*)\[/, close: ']$1]' })), DOUBLE, SINGLE],
};
const FORTRAN: Syntax = { line: ['!'], quotes: [raw(DOUBLE), raw(SINGLE)] };
const JINJA: Syntax = { block: [between('{#', '#}'), MARKUP] };
const NONE: Syntax = {};

export const SYNTAXES: Readonly<Record<string, Syntax>> = {
  Text: NONE,
  JavaScript: JSX,
  TypeScript: JAVASCRIPT,
  TSX: JSX,
  Python: PYTHON,
  Java: JAVA,
  C,
  'C++': CPP,
  'C#': {
    ...C,
    quotes: [
      raw(TRIPLE),
      long(raw({ open: '@"', close: '"', doubled: true })),
      long(raw({ open: '@$"', close: '"', doubled: true })),
      DOUBLE,
      SINGLE,
    ],
  },
  Go: { ...C, quotes: [raw(BACKTICK), DOUBLE, SINGLE] },
  Rust: {
    ...NESTING,
    quotes: [
      long(raw({ open: 'r#', after: /^(#*)"/, close: '"#$1' })),
      long(raw({ open: 'r"', close: '"' })),
      long(DOUBLE),
    ],
  },
  PHP,
  Ruby: RUBY,
  Shell: SHELL,
  Kotlin: NESTING,
  Swift: { ...NESTING, quotes: [TRIPLE, DOUBLE] },
  Dart: { ...NESTING, quotes: [TRIPLE, TRIPLE_SINGLE, DOUBLE, SINGLE], plain: [] },
  Scala: NESTING,
  HTML,
  CSS,
  SCSS,
  Sass: SCSS,
  Less: SCSS,
  Vue: COMPONENT,
  Svelte: COMPONENT,
  Astro: ASTRO,
  Markdown: XML,
  MDX: XML,
  JSON: NONE,
  'JSON with Comments': C,
  JSON5: C,
  YAML: WORD_HASH,
  TOML: { ...HASH, quotes: [TRIPLE, raw(TRIPLE_SINGLE), DOUBLE, raw(SINGLE)] },
  INI: { line: [';', '#'], spaced: true },
  XML,
  SVG: XML,
  'XML Property List': XML,
  XSLT: XML,
  SQL,
  PLpgSQL: SQL,
  PLSQL: SQL,
  TSQL: SQL,
  'Objective-C': C,
  'Objective-C++': CPP,
  Cuda: CPP,
  Perl: {
    ...HASH,
    plain: [{ open: '$#' }],
    margin: [{ open: '=', after: /^[a-z]/, close: '=cut' }],
    quotes: [DOUBLE, SINGLE, heredoc('<<', /^~?['"]?([A-Z_]\w+)['"]?/)],
  },
  Lua: LUA,
  Luau: LUA,
  R: HASH,
  Julia: {
    line: ['#'],
    block: [between('#=', '=#')],
    nested: true,
    quotes: [{ ...TRIPLE, documents: true }, DOUBLE],
    plain: [CHARACTER],
  },
  MATLAB: { line: ['%'], block: [between('%{', '%}')], quotes: [raw(DOUBLE)] },
  Groovy: { ...C, quotes: [TRIPLE, TRIPLE_SINGLE, DOUBLE, SINGLE] },
  Gradle: { ...C, quotes: [TRIPLE, TRIPLE_SINGLE, DOUBLE, SINGLE] },
  PowerShell: {
    ...WORD_HASH,
    block: [between('<#', '#>')],
    quotes: [
      long(raw(between('@"', '"@'))),
      long(raw(between("@'", "'@"))),
      raw(DOUBLE),
      raw(SINGLE),
    ],
  },
  Batchfile: { line: ['::', 'REM ', 'rem ', 'Rem ', '@REM ', '@rem '], spaced: true },
  Makefile: { line: ['#'] },
  CMake: {
    line: ['#'],
    block: [{ open: '#[', after: /^(=*)\[/, close: ']$1]' }],
    quotes: [long(DOUBLE)],
  },
  Dockerfile: WORD_HASH,
  HCL: { ...C, line: ['#', '//'], quotes: [DOUBLE, heredoc('<<', /^-?([A-Z_]\w*)/)] },
  Nix: {
    line: ['#'],
    block: [STARS],
    spaced: true,
    quotes: [long(raw({ open: "''" })), long(DOUBLE)],
  },
  Starlark: PYTHON,
  Cython: PYTHON,
  GDScript: PYTHON,
  Haskell: HASKELL,
  Elm: HASKELL,
  PureScript: HASKELL,
  Elixir: {
    line: ['#'],
    block: [between('@doc """', '"""'), between('@moduledoc """', '"""')],
    quotes: [TRIPLE, DOUBLE, SINGLE],
  },
  Erlang: { line: ['%'], quotes: [DOUBLE, SINGLE], plain: [{ open: '$', after: /^\\?./ }] },
  Clojure: { ...LISP, block: [] },
  'Emacs Lisp': { ...LISP, block: [], plain: [{ open: '?', after: /^\\?["';]/ }] },
  'Common Lisp': LISP,
  Scheme: LISP,
  Racket: LISP,
  OCaml: ML,
  'Standard ML': ML,
  'F#': { ...ML, line: ['//'], quotes: [raw(TRIPLE), long(DOUBLE)] },
  'Visual Basic .NET': BASIC,
  VBA: BASIC,
  Pascal: {
    line: ['//'],
    block: [between('{', '}'), PAREN_STARS],
    quotes: [raw(SINGLE)],
    plain: [{ open: '{$' }],
  },
  Assembly: { line: [';'], quotes: [DOUBLE, SINGLE] },
  'Unix Assembly': { ...C, line: ['//', '# '] },
  Fortran: { ...FORTRAN, margin: ['C', 'c', '*'].map(restOfLine) },
  'Fortran Free Form': FORTRAN,
  COBOL: {
    line: ['*>'],
    margin: [
      { open: ' ', after: /^ {5}\*/, close: '\n' },
      { open: '0', after: /^\d{5}\*/, close: '\n' },
    ],
  },
  Ada: DASHES,
  VHDL: { ...DASHES, block: [STARS] },
  Verilog: { ...C, quotes: [DOUBLE] },
  SystemVerilog: { ...C, quotes: [DOUBLE] },
  Zig: { line: ['//'], quotes: [raw(restOfLine('\\\\')), DOUBLE, SINGLE] },
  Nim: {
    line: ['#'],
    block: [between('#[', ']#')],
    nested: true,
    quotes: [raw(TRIPLE), DOUBLE],
    plain: [CHARACTER],
  },
  Crystal: RUBY,
  D: { ...C, block: [STARS, between('/+', '+/')], quotes: [raw(BACKTICK), DOUBLE, SINGLE] },
  Solidity: C,
  Apex: C,
  Haxe: C,
  GLSL: C,
  HLSL: C,
  Yacc: C,
  'Protocol Buffer': C,
  GraphQL: { line: ['#'], quotes: [{ ...TRIPLE, documents: true }, DOUBLE] },
  CoffeeScript: {
    ...HASH,
    block: [{ open: '###', after: /^(?!#)/ }],
    quotes: [TRIPLE, TRIPLE_SINGLE, DOUBLE, SINGLE],
  },
  Tcl: WORD_HASH,
  Awk: HASH,
  fish: { ...WORD_HASH, quotes: [DOUBLE, SINGLE] },
  Meson: HASH,
  Gherkin: WORD_HASH,
  'Java Properties': { line: ['#', '!'], spaced: true },
  'Ignore List': WORD_HASH,
  'Vim script': { line: ['"'], spaced: true },
  Prolog: { line: ['%'], block: [STARS], quotes: [DOUBLE] },
  TeX: PERCENT,
  Roff: { line: ['.\\"', '\\"'] },
  reStructuredText: NONE,
  Jinja: JINJA,
  Twig: JINJA,
  Handlebars: { block: [between('{{!--', '--}}'), between('{{!', '}}'), MARKUP] },
  'HTML+ERB': { block: [between('<%#', '%>'), MARKUP] },
  'HTML+Razor': { block: [between('@*', '*@'), MARKUP] },
};
