#!/usr/bin/env node
// CommonJS, because requiring an ES module is synchronous and starts a tenth sooner than importing it.
require('../dist/start.js').start(process.argv.slice(2));
