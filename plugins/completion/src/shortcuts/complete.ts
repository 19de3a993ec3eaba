/** `stocktake __complete WORD...`. The host runs it before it loads oclif, so it imports only types. */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Shortcut, ShortcutContext } from 'stocktake/sdk';
import {
  ANSWER_DESCRIPTOR,
  INDEX_FILE,
  NOTHING,
  formatAnswer,
  type Answer,
  type Index,
  type Question,
} from '../protocol.js';
import { resolve } from '../resolver.js';

/** A callback that takes longer is given up on. Building the index loads every command once. */
const TIMEOUT_MILLISECONDS = { values: 2000, index: 15_000 };

/** Asks the whole program, in a process of its own that can print, throw or hang without harm. */
function ask(question: Question, { program: [node, script], env }: ShortcutContext): string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { output } = spawnSync(node, [script, 'autocomplete', 'answer'], {
    input: JSON.stringify(question),
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    timeout: TIMEOUT_MILLISECONDS[question.kind],
    killSignal: 'SIGKILL',
    maxBuffer: 64_000_000,
    env,
  });
  return String(output[ANSWER_DESCRIPTOR]);
}

function answerFrom(index: Index, context: ShortcutContext): Answer {
  return resolve(index, context, (question) => {
    try {
      return JSON.parse(ask(question, context)) as Answer['candidates'];
    } catch {
      return [];
    }
  });
}

function answer(context: ShortcutContext): Answer {
  const { cache } = context.folders;
  const [path, fingerprint] = [join(cache, INDEX_FILE), context.fingerprint()];
  try {
    const index = JSON.parse(readFileSync(path, 'utf8')) as Index;
    if (index.fingerprint === fingerprint) {
      return answerFrom(index, context);
    }
  } catch {
    // It is missing or damaged, which costs only the time to build it again.
  }

  const text = ask({ kind: 'index', fingerprint }, context);
  const index = JSON.parse(text) as Index;
  try {
    mkdirSync(cache, { recursive: true });
    const temporary = `${path}.${String(process.pid)}.tmp`;
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } catch {
    // Without a cache, every press of Tab pays for this.
  }

  return answerFrom(index, context);
}

const complete: Shortcut = (context) => {
  let found = NOTHING;
  try {
    // PowerShell cannot be trusted to pass arguments intact, so its script sends them as JSON.
    const sent = context.words.length === 0 ? context.env.STOCKTAKE_COMPLETE_WORDS : undefined;
    const words = sent === undefined ? context.words : (JSON.parse(sent) as unknown[]).map(String);
    found = answer({ ...context, words });
  } catch {
    // A prompt is no place for an error.
  }

  try {
    // Creating process.stdout would take a tenth of the whole run.
    writeFileSync(1, formatAnswer(found));
  } catch {
    // The shell has stopped listening.
  }
};

export default complete;
