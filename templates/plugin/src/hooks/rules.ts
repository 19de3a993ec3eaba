import { Flags, defineRule, type Hook } from 'stocktake/sdk';

const maxDepth = defineRule({
  id: 'example-command-depth',
  summary: 'Folders do not nest too deeply.',
  flags: {
    'example-command-depth': Flags.integer({
      min: 1,
      summary: 'Refuse folders nested deeper than this.',
      panel: 'Tree rules',
    }),
  },
  start({ flags, report }) {
    const limit = flags['example-command-depth'];
    if (limit === undefined) {
      return undefined;
    }
    return {
      entry({ path, type }) {
        if (type === 'dir' && path.split('/').length === limit + 1) {
          report({ path, message: `is nested more than ${limit} deep` });
        }
      },
    };
  },
});

const hook: Hook<'stocktake:rules'> = () => [maxDepth];
export default hook;
