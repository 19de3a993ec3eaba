/** Registers `git:`, just as a plugin registers a source of its own. */
import type { Hook, SourceProvider } from '../sdk/index.js';
import type { GitSource } from '../sources/git/git-source.js';

const hook: Hook<'stocktake:sources'> = (): SourceProvider[] => {
  let loaded: Promise<GitSource> | undefined;
  const git = (): Promise<GitSource> =>
    (loaded ??= import('../sources/git/git-source.js').then(({ GitSource }) => new GitSource()));
  return [
    {
      prefix: 'git',
      summary: 'The folder as it was at a revision.',
      projectConfig: true,
      open: async (name, request) => (await git()).open(name, request),
      openFolder: async (name, request) => (await git()).openFolder(name, request),
      complete: async (_, request) => (await git()).revisions(request),
    },
  ];
};

export default hook;
