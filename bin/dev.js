#!/usr/bin/env node
// Runs the checkout's sources, building them first if they have changed.
require('../scripts/set-up.js');
require('./run.js');
