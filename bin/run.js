#!/usr/bin/env node
// CommonJS, like the bundle: see scripts/build.js.
let program;
try {
  program = require('../dist/start.cjs');
} catch (error) {
  if (error.code !== 'MODULE_NOT_FOUND') {
    throw error;
  }
  console.error('error: stocktake was installed without being built, as npm ran no scripts');
  console.error('  hint: in its clone, run "npm run build", and install what "npm pack" makes');
  process.exit(1);
}
program.start(process.argv.slice(2));
