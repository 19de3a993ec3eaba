/**
 * Settles an extension that several languages use, by the start of the file. Linguist's own patterns are
 * written for Ruby, and some of them would backtrack for ever here, so these are ours. None spans lines.
 */

/**
 * The first that matches decides. One without a pattern is the default. For common extensions, `clues` are
 * texts of which a match must hold one. They are found in a tenth of the time.
 */
type Rule = readonly [language: string, pattern?: RegExp, clues?: readonly string[]];

export const HEURISTIC_BYTES = 50_000;
const MAX_LINE_LENGTH = 300;

const XML: Rule = ['XML', /^[ \t]*<(\?xml|!DOCTYPE|!ENTITY|Project\b)/m];
const OBJECTIVE_C: Rule = [
  'Objective-C',
  /^[ \t]*(@(interface|implementation|class|protocol|property|end)\b|#import[ \t]*["<].+\.h[">])/m,
  ['@end', '@class', '@protocol', '@interface', '@implementation', '#import'],
];
const CPP_LINE =
  /[ \t]*(#[ \t]*include[ \t]*<[a-z_]+>|template[ \t]*<|(using[ \t]+)?namespace[ \t]+[\w:]+[ \t]*([{;=\r\n]|$)|class[ \t]+\w[\w \t]*([{:;\r\n]|$)|(public|private|protected):|constexpr\b|virtual[ \t]+[~\w].*\()/;
/** Every header is asked, and a pattern that starts with a line feed is found in a third of the time of one with `^`. */
const CPP: readonly Rule[] = [
  ['C++', new RegExp(`^${CPP_LINE.source}`)],
  ['C++', new RegExp(`\\n(?=[ \\t]*[#tuncpv])${CPP_LINE.source}`)],
  ['C++', /\bstd::\w|-\*- ?C\+\+ ?-\*-/, ['::', 'C++']],
];
const PERL: Rule = [
  'Perl',
  /^[ \t]*(use[ \t]+(strict|warnings|v?5\b|Test::)|package[ \t]+[\w:]+;|my[ \t]+[$@%(])/m,
];
const RAKU: Rule = [
  'Raku',
  /^[ \t]*(use[ \t]+v6\b|(unit |my )?(module|class|role|grammar)[ \t]+[\w:]+)/m,
];
const PROLOG: Rule = ['Prolog', /^(:-|[a-z]\w*(\(.*\))?[ \t]*(:-|-->))/m];
const PHP: Rule = ['PHP', /^<\?(php|=)/m];
const GLSL: Rule = [
  'GLSL',
  /^[ \t]*(#version |precision |uniform |varying |layout ?\()|\bgl_(Frag|Position)|\bvec[234]\b/m,
];
const PASCAL: Rule = ['Pascal', /^[ \t]*(end[.;]|\{\$[a-z]|(unit|program)[ \t]+\w+;)/im];
const MAKEFILE: Rule = ['Makefile', /^[\w./$-]+\.(o|d|rlib|rmeta)[ \t]*:/m];
const M68K: Rule = ['Motorola 68K Assembly', /^[ \t]+(move[aqm]?\.[bwl]|moveq|dbra|btst)\b/im];
const FORTH: Rule = ['Forth', /^: \S/m];
const TEX: Rule = ['TeX', /^[ \t]*\\(ProvidesClass|NeedsTeXFormat|LoadClass|def|newcommand)\b/m];
const JSON_TEXT: Rule = ['JSON', /^\s{0,99}[[{]/];
const ROFF: readonly Rule[] = [
  ['Roff Manpage', /^[.'] ?(TH|Dt)[ \t]/m],
  ['Roff', /^[.'](\\"|[A-Za-z]{2}\b)/m],
  ['Text'],
];
const PERL_FAMILY: readonly Rule[] = [['Raku', /^[ \t]*use[ \t]+v6\b/m], PERL, RAKU];

export const RULES: Readonly<Record<string, readonly Rule[]>> = {
  '.h': [OBJECTIVE_C, ...CPP, ['C']],
  '.hh': [['Hack', /^<\?hh/m], ['C++']],
  '.m': [
    OBJECTIVE_C,
    ['Mercury', /^:- module\b/m],
    ['MATLAB', /^[ \t]*(%|function[ \t]+[[\w]|classdef\b)/m],
    ['Wolfram Language', /^\(\*|\b[A-Z]\w+\[.*\][ \t]*:=|^BeginPackage\[/m],
    ['M', /^\w*[ \t]+;/m],
    ['Objective-C', /^[ \t]*(#(import|include)|@import|\/[/*])/m],
    ['MATLAB'],
  ],
  '.mm': [['XML', /^<(\?xml|map )/], ['Objective-C++']],
  '.plist': [['XML Property List', /<(\?xml|!DOCTYPE plist|plist)\b/], ['OpenStep Property List']],
  '.ts': [['XML', /^(<!DOCTYPE TS>|<TS\b)/m, ['<TS', '<!DOCTYPE TS']], ['TypeScript']],
  '.tsx': [['XML', /^\s{0,9}<\?xml/], ['TSX']],
  '.rs': [
    ['XML', /^\s{0,9}<\?xml/],
    ['RenderScript', /^#pragma[ \t]+(rs|version)\b/m, ['#pragma']],
    ['Rust'],
  ],
  '.cs': [['Smalltalk', /^!.* methodsFor: /m, ['methodsFor:']], ['C#']],
  '.php': [['Hack', /^<\?hh/m, ['<?hh']], ['PHP']],
  '.md': [['GCC Machine Description', /^(;;|\(define_)/], ['Markdown']],
  '.pl': [...PERL_FAMILY.slice(0, 2), PROLOG, RAKU, ['Perl']],
  '.pm': [['X PixMap', /^\/\* XPM \*\//m], ...PERL_FAMILY, ['Perl']],
  '.t': [...PERL_FAMILY, ['Terra', /^(local )?terra /m], ['Text', /^ {2}\$ /m], ['Perl']],
  '.pro': [
    ['Proguard', /^-(keep|dont|include\b)/m],
    PROLOG,
    ['INI', /^last_client=/m],
    ['IDL', /^[ \t]*(pro|function)[ \t]+\w+[ \t]*,/im],
    ['QMake'],
  ],
  '.pp': [PASCAL, ['Puppet']],
  '.inc': [
    PHP,
    M68K,
    ['BitBake', /^(inherit|require) \S|^(SRC_URI|LICENSE|SUMMARY)[ \t]*[+?]?=/m],
    PASCAL,
    ['POV-Ray SDL', /^[ \t]*#(declare|local|macro)\b/m],
    ['Assembly', /^[ \t]*(%(macro|define|include)|\.(macro|equ|include))\b|^\w+[ \t]+equ\b/im],
    ['SQL', /^[ \t]*(CREATE|DROP) (TABLE|PROCEDURE)\b/im],
    ['HTML', /^[ \t]*<(div|p|ul|table|html|h\d)\b/m],
    ...CPP,
    ['C'],
  ],
  '.d': [['DTrace', /^(#pragma D |provider \w|\w+:\w*:[\w*]*:[\w-]+|BEGIN\b)/m], MAKEFILE, ['D']],
  '.v': [
    [
      'Rocq Prover',
      /^[ \t]*(Proof\.|Qed\.|(From \S+ )?Require (Import|Export)\b|(Inductive|Theorem|Lemma) \w)/m,
    ],
    ['Verilog', /^[ \t]*(endmodule\b|`(define|include|timescale)\b)/m],
    ['V', /^(pub )?fn |^(module|import) \w+\r?$/m],
    ['Verilog'],
  ],
  '.r': [
    ['Rebol', /^[ \t]*rebol[ \t]*\[/im],
    ['Rez', /^(resource|data|type)[ \t]+'\w{4}'/m],
    ['R'],
  ],
  '.f': [FORTH, ['Fortran']],
  '.for': [FORTH, ['Fortran']],
  '.fs': [FORTH, ['F#', /^[ \t]*(#light|let|module|namespace|open|type)\b/m], GLSL, ['F#']],
  '.frag': [GLSL, ['JavaScript']],
  '.sql': [
    ['PLpgSQL', /\bLANGUAGE[ \t]+'?plpgsql|\bAS[ \t]+\$\$/i],
    ['PLSQL', /\bVARCHAR2\b|\bCONNECT BY\b|\bPACKAGE BODY\b|\.nextval\b/i],
    ['TSQL', /^[ \t]*GO[ \t]*\r?$|\bDECLARE[ \t]+@|\[dbo\]/im],
    ['SQL'],
  ],
  '.cl': [['Common Lisp', /^[ \t]*\((def\w+|in-package) /im], ['Cool', /^class /m], ['OpenCL']],
  '.cls': [
    TEX,
    ['Visual Basic 6.0', /^[ \t]*Persistable =/m],
    ['VBA', /^(VERSION 1\.0 CLASS|Attribute VB_)/m],
    ['ObjectScript', /^Class \S+ Extends /m],
    ['Apex'],
  ],
  '.bas': [['VBA', /^Attribute VB_/m], ['FreeBASIC', /^[ \t]*#(include|define)\b/im], ['BASIC']],
  '.l': [
    ['Lex', /^%[%{]/m],
    ['Common Lisp', /^\(def(un|macro) /m],
    ['Roff', /^\.[A-Za-z]{2}\b/m],
    ['PicoLisp'],
  ],
  '.sc': [['SuperCollider', /\^(this|super)\.|\bSynthDef\b/], ['Scala']],
  '.s': [M68K, ['Unix Assembly']],
  '.asm': [M68K, ['Assembly']],
  '.es': [['Erlang', /^(%%|-module|main\(.*\) ->)/m], ['JavaScript']],
  '.res': [XML, ['ReScript']],
  '.mod': [
    XML,
    ['Modula-2', /^(IMPLEMENTATION )?MODULE \w+;/m],
    ['Go Module', /^module \S+\r?$/m],
    ['Text'],
  ],
  '.spec': [
    ['RPM Spec', /^(Name:|%(description|define|global)\b)/m],
    ['Python', /^a = Analysis\(|^import /m],
    ['Ruby', /^(require|describe) /m],
    ['Text'],
  ],
  '.ml': [['Standard ML', /^[ \t]*(structure|signature|functor) \w+/m], ['OCaml']],
  '.gd': [['GAP', /^[ \t]*(Declare\w+|BindGlobal)\(/m], ['GDScript']],
  '.re': [['C++', /^[ \t]*#[ \t]*(include|define|if)\b/m], ['Reason']],
  '.tpl': [['Go Template', /\{\{-? ?(define|include|if|range|\/\*|\.)/], ['Smarty']],
  '.cfg': [['HAProxy', /^(frontend|backend) \w/m], ['INI']],
  '.yy': [JSON_TEXT, ['Yacc']],
  '.workflow': [XML, ['HCL']],
  ...Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`.${String(index + 1)}`, ROFF])),
};

/** A pattern takes time with the square of a line's length. */
function withShortLines(text: string): string {
  for (let start = 0, end; start + MAX_LINE_LENGTH < text.length; start = end + 1) {
    end = text.lastIndexOf('\n', start + MAX_LINE_LENGTH);
    if (end < start) {
      return text
        .split('\n')
        .map((line) => line.slice(0, MAX_LINE_LENGTH))
        .join('\n');
    }
  }

  return text;
}

/** Undefined if the extension, which is in lower case, needs no look at the content. */
export function languageByContent(extension: string, start: Buffer): string | undefined {
  if (!Object.hasOwn(RULES, extension)) {
    return undefined;
  }

  const bytes = start.subarray(0, HEURISTIC_BYTES);
  let text: string | undefined;
  const fits = ([, pattern, clues]: Rule): boolean =>
    !pattern ||
    ((clues?.some((clue) => bytes.includes(clue, 0, 'latin1')) ?? true) &&
      pattern.test((text ??= withShortLines(bytes.toString('latin1')))));
  return RULES[extension]?.find(fits)?.[0];
}
