/** The questions that only the whole program can answer. */
import { plainText, type Host, type ParameterInfo } from 'stocktake/sdk';
import type { Candidate, Index, Question } from './protocol.js';

async function buildIndex(fingerprint: string, host: Host): Promise<Index> {
  const numbers = new Map<string, number>();
  const commands: Index['commands'][number][] = [];
  for (const { id, isTopic, hidden, summary, markup, args, flags } of await host.commands()) {
    const numberOf = async (parameter: ParameterInfo): Promise<number> => {
      // Only what completion reads is kept: the file is parsed at every press of Tab.
      const { name, kind, char, aliases, negation, multiple, choices, paths, completes, runs } =
        parameter;
      const text = await plainText(parameter.summary, parameter.global ? 'plain' : markup);
      const json = JSON.stringify({
        name,
        kind,
        char,
        aliases,
        negation,
        multiple,
        hidden: parameter.hidden,
        choices,
        paths,
        completes,
        runs,
        summary: text,
      });
      if (!numbers.has(json)) {
        numbers.set(json, numbers.size);
      }
      return numbers.get(json) ?? 0;
    };

    const [own, named] = [
      await Promise.all(args.map(numberOf)),
      await Promise.all(flags.map(numberOf)),
    ];
    commands.push({
      id,
      isTopic,
      hidden,
      summary: await plainText(summary, markup),
      args: own,
      flags: named,
    });
  }

  return {
    fingerprint,
    parameters: [...numbers.keys()].map((json) => JSON.parse(json) as ParameterInfo),
    commands,
  };
}

export async function answerTo(question: Question, host: Host): Promise<Index | Candidate[]> {
  if (question.kind === 'index') {
    return buildIndex(question.fingerprint, host);
  }

  const { command, parameter, words, partial } = question;
  const completions = await host.complete(command, parameter, words, partial);
  const candidates = completions.map((completion): Candidate =>
    typeof completion === 'string' ? { value: completion } : completion,
  );
  return candidates
    .filter(({ value }) => typeof value === 'string')
    .map(({ value, description }) => ({
      value,
      description: typeof description === 'string' ? description : undefined,
    }));
}
