import { Flags, type Hook } from 'stocktake/sdk';

const hook: Hook<'stocktake:flags'> = () => ({
  'install-completion': Flags.boolean({
    runs: 'autocomplete install',
    summary: 'Install Tab completion for the current shell.',
    panel: 'Behaviour',
  }),
  'show-completion': Flags.boolean({
    runs: 'autocomplete script',
    summary: "Print the current shell's completion script.",
    panel: 'Behaviour',
  }),
});

export default hook;
