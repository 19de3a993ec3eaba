// A plugin cannot turn a mistake into a success, or change what a line of another command means.
import { expect, test } from 'vitest';
import { folder } from '../../support/files.js';
import { homeWith, plugin } from '../../support/plugin.js';
import { stocktake } from '../../support/run.js';

const withHook = (hook) => ({
  home: homeWith({ acme: plugin('acme', { hooks: { command_not_found: hook } }) }),
});

test.each(['() => {}', '() => false', "function () { this.log('noted'); }"])(
  'a mistyped command is still an error after the hook %s',
  (hook) => {
    expect(stocktake(['scna'], withHook(hook))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('did you mean "stocktake scan"?'),
    });
  },
);

test.each([
  ["() => { console.log('mine'); return true; }", /^mine/],
  ["async ({ config }) => { await config.runCommand('scan', []); }", /0 files/],
])('the hook %s has handled it', (hook, output) => {
  expect(stocktake(['scna'], withHook(hook))).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(output),
  });
});

test("a plugin's command cannot hide the argument of another's, and may join a topic", () => {
  const run = "run() { this.log('plugin'); }";
  const commands = {
    'report/app': run,
    'validate/app/deep': run,
    other: `static aliases = ['scan:app']; ${run}`,
    'plugins/audit': run,
  };
  const options = {
    cwd: folder({ 'app/a.json': '{}' }),
    home: homeWith({ acme: plugin('acme', { commands }) }),
  };

  const report = stocktake(['report', 'app', '--json'], options);
  expect(report.json.total_files).toBe(1);
  expect(report.stderr).toContain('"report app" would hide an argument of "report"');
  expect(stocktake(['scan', 'app', '--json'], options).json.total_files).toBe(1);
  expect(stocktake(['validate', 'app', '--json'], options).json.files_checked).toBe(1);
  expect(stocktake(['plugins', 'audit'], options).stdout).toBe('plugin\n');
});
