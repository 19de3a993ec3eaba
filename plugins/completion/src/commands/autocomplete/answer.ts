import { writeFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { Command } from 'stocktake/sdk';
import { answerTo } from '../../answers.js';
import { ANSWER_DESCRIPTOR, type Question } from '../../protocol.js';

export default class Answer extends Command {
  static override summary = 'Answer a question from "__complete". Not for use by hand.';
  static override hidden = true;

  async run(): Promise<void> {
    const question = (await json(this.terminal.stdin())) as Question;
    writeFileSync(ANSWER_DESCRIPTOR, JSON.stringify(await answerTo(question, this.context.host)));
  }
}
