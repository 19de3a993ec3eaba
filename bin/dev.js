#!/usr/bin/env node
// Runs the checkout's sources: rebuilds if they have changed, and maps stack traces back to them.
await import('../scripts/set-up.js');
process.setSourceMapsEnabled(true);
await import('./run.js');
