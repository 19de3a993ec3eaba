/** Works out what a stream can show. */
import { Chalk } from 'chalk';
import type { Environment } from '../../files/folders.js';
import type { Display } from '../../text/display.js';
import type { Io, Sink } from './io.js';

const DEFAULT_WIDTH = 80;
const MIN_WIDTH = 20;

/** The flag beats NO_COLOR, which beats FORCE_COLOR, which beats the stream being a terminal. */
function wantsColor(flag: boolean | undefined, env: Environment, sink: Sink): boolean {
  if (flag !== undefined) {
    return flag;
  }
  if (env.NO_COLOR) {
    return false;
  }
  if (env.FORCE_COLOR !== undefined) {
    return !/^(0|false)$/i.test(env.FORCE_COLOR);
  }
  return sink.isTerminal && env.TERM !== 'dumb';
}

function colorDepth({
  FORCE_COLOR,
  COLORTERM = '',
  TERM = '',
  WT_SESSION,
}: Environment): 1 | 2 | 3 {
  if (FORCE_COLOR === '3' || WT_SESSION || /^(truecolor|24bit)$/.test(COLORTERM)) {
    return 3;
  }
  return FORCE_COLOR === '2' || TERM.includes('256') ? 2 : 1;
}

function hasUnicode({ env, platform }: Io): boolean {
  if (platform === 'win32') {
    return Boolean(env.WT_SESSION ?? env.TERM_PROGRAM ?? env.CI);
  }
  if (env.TERM === 'dumb' || env.TERM === 'linux') {
    return false;
  }

  // No locale at all is usual in containers, whose output is read as UTF-8.
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG;
  return !locale || /utf-?8/i.test(locale);
}

function widthFrom(text: string | undefined): number | undefined {
  return /^[1-9]\d{0,3}$/.test(text ?? '') ? Number(text) : undefined;
}

export function displayOf(io: Io, sink: Sink, color: boolean | undefined): Display {
  const { env } = io;
  const own = sink.isTerminal && sink.columns ? sink.columns : undefined;
  const width = widthFrom(env.TERMINAL_WIDTH) ?? own ?? widthFrom(env.COLUMNS);
  return {
    width: Math.max(MIN_WIDTH, width ?? DEFAULT_WIDTH),
    clips: width !== undefined || sink.isTerminal,
    unicode: hasUnicode(io),
    style: new Chalk({ level: wantsColor(color, env, sink) ? colorDepth(env) : 0 }),
  };
}
