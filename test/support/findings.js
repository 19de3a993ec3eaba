import { runCommand } from '../../dist/testing.js';

/** Validates `files` in this process. The result is its JSON, with the exit code as `code`. */
export async function resultOf(files, ...words) {
  const { stdout, exitCode } = await runCommand(['validate', '--json', ...words], { files });
  return { ...JSON.parse(stdout), code: exitCode };
}

/** Each finding is `path:line:column rule: message`. */
export async function findingsIn(files, ...words) {
  const { findings } = await resultOf(files, ...words);
  return findings.map(({ path, line, column, rule, message, severity }) => {
    return `${[path, line, column].filter(Boolean).join(':')} ${severity === 'error' ? '' : 'warning '}${rule}: ${message}`;
  });
}

export function against(schema, name, content) {
  return findingsIn({ s: JSON.stringify(schema), [name]: content }, name, '--schema', 's');
}
