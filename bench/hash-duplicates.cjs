// The floor for finding duplicates on Node.js: no command line, no walk and no search. Given the sets
// of duplicates, it reads them on every core and hashes one of each. CommonJS starts sooner.
const { createHash } = require('node:crypto');
const { closeSync, openSync, readFileSync, readSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { Worker, isMainThread, workerData } = require('node:worker_threads');

const shared = workerData ?? {
  list: process.argv[2],
  next: new Int32Array(new SharedArrayBuffer(4)),
};
if (isMainThread) {
  for (let threads = 1; threads < availableParallelism(); threads++)
    new Worker(__filename, { workerData: shared, stdout: true, stderr: true });
}

const sets = JSON.parse(readFileSync(shared.list, 'utf8'));
const buffer = Buffer.allocUnsafeSlow(256 * 1024);
for (let paths; (paths = sets[Atomics.add(shared.next, 0, 1)]);) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const descriptor = openSync(path, 'r');
    for (let count; (count = readSync(descriptor, buffer)) > 0;)
      if (path === paths[0]) hash.update(buffer.subarray(0, count));
    closeSync(descriptor);
  }
  hash.digest();
}
