/** A schema's patterns as regular expressions. Many are written for Python, Go, Ruby or Java. */

const POSIX_CLASSES: Readonly<Record<string, string>> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  digit: '0-9',
  lower: 'a-z',
  space: '\\s',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};
const OUTSIDE_A_CLASS: Readonly<Record<string, string>> = {
  '\\A': '(?<![^])',
  '\\z': '(?![^])',
  '\\Z': '(?=\\n?(?![^]))',
  '(?P<': '(?<',
};
const TOKEN = /\\[^]|\[(?:\[:\w+:\]|\\[^]|[^\]\\])*\]|\(\?P<|\(\?P=\w+\)/g;
/** JavaScript would accept these without the Unicode flag, and take them for plain letters. */
const MISREAD = /\\[aeghpEGHKNPQRVX]|\[:\w+:\]/;

/** With the Unicode flag, an escape that is not needed, such as `\_`, is an error. */
function plainEscape(token: string): string {
  const isNeedless = /^\\[ !"#%&',:;<=>@_`~-]$/.test(token);
  return isNeedless ? `\\x${token.charCodeAt(1).toString(16)}` : token;
}

function translated(token: string): string {
  if (token.startsWith('(?P=')) {
    return `\\k<${token.slice(4, -1)}>`;
  }
  if (!token.startsWith('[')) {
    return OUTSIDE_A_CLASS[token] ?? plainEscape(token);
  }

  const inside = token
    .slice(1)
    .replace(/\\[^]|\[:(\w+):\]/g, (part, name?: string) =>
      name === undefined ? plainEscape(part) : (POSIX_CLASSES[name] ?? part),
    );
  return `[${inside}`;
}

function compiled(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Undefined if JavaScript cannot express it. */
export function regExpOf(pattern: string): RegExp | undefined {
  const [lead = '', anchor = '', flags = ''] = /^(\^?)\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = anchor + pattern.slice(lead.length).replace(TOKEN, translated);
  const isSafeWithoutUnicode = !MISREAD.test(source.replaceAll('\\\\', ''));
  return (
    compiled(source, `${flags}u`) ?? (isSafeWithoutUnicode ? compiled(source, flags) : undefined)
  );
}

/** Whether a pattern that does not compile is in another dialect, and not simply wrong. */
export function isForeign(pattern: string): boolean {
  return /\(\?[a-zA-Z>#|(-]|[*+?}]\+/.test(pattern) || MISREAD.test(pattern.replaceAll('\\\\', ''));
}
