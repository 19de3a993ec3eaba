// Loaded only by "npm run coverage". `validate` ends its checker with SIGKILL, which would lose what
// that process has counted. So it is first given a moment to exit by itself.
const { ChildProcess } = require('node:child_process');

const { kill } = ChildProcess.prototype;
ChildProcess.prototype.kill = function (signal) {
  if (signal !== 'SIGKILL' || !this.connected) {
    return kill.call(this, signal);
  }
  this.disconnect();
  setTimeout(() => kill.call(this, signal), 2000).unref();
  return true;
};
