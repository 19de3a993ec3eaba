import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command, displayPath, writeFileAtomically } from 'stocktake/sdk';
import { starterFile } from '../../starter.js';
import { newFile, prepareToWrite, targetFile, userFlag } from '../../writing.js';

export default class Init extends Command {
  static override summary = 'Write a starter config file, with every setting commented out.';

  static override examples = [
    { description: 'For the project in this folder', command: 'stocktake config init' },
    { description: 'For yourself', command: 'stocktake config init --user' },
  ];

  static override flags = { user: userFlag };

  async run(): Promise<{ file: string; written: boolean }> {
    const { flags } = await this.parse(Init);
    const { context, terminal } = this;
    const [file, current] = [newFile(flags.user, context), targetFile(flags.user, context)];
    const [name, other] = [
      displayPath(file.path, context.cwd),
      displayPath(current.path, context.cwd),
    ];
    const isHere = dirname(current.path) === dirname(file.path) && existsSync(current.path);
    const question = existsSync(file.path)
      ? `Overwrite ${name}?`
      : isHere && `Write ${name}, to be used instead of ${other}?`;
    if (question && !(await terminal.confirm(question))) {
      terminal.status('note', 'Nothing was written');
      return { file: file.path, written: false };
    }

    await prepareToWrite(file, context);
    await writeFileAtomically(
      file.path,
      await starterFile(await context.host.commands(), !flags.user),
      context.signal,
    );
    terminal.status('success', `Wrote ${name}`);
    return { file: file.path, written: true };
  }
}
