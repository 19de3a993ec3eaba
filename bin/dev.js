#!/usr/bin/env node
// Runs the checkout's sources, building them first if they have changed.
await import('../scripts/set-up.js');
await import('./run.js');
