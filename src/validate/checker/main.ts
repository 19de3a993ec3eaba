/** The process that parses files, compiles schemas and runs a project's regular expressions. */
import { serve } from '../isolation/serve.js';
import { checkFile } from './check-file.js';
import {
  SMALL_FILE_BYTES,
  type Call,
  type CheckerInit,
  type FileJob,
  type PatternJob,
  type Stage,
} from './protocol.js';
import { SchemaLibrary } from './schema-library.js';

serve<Stage, Call>((init: CheckerInit, parent) => {
  const library = new SchemaLibrary(init, parent);
  return async (job: FileJob | PatternJob) => {
    if (job.kind === 'file') {
      return checkFile(job, library, async () => {
        if (job.size >= SMALL_FILE_BYTES || parent.hasAnnounced()) {
          await parent.announce('matching');
        }
      });
    }

    await parent.announce('matching');
    return job.texts.map((text) => text.search(job.pattern) !== -1);
  };
});
