import { runCommand } from '../../dist/testing.js';

/** Validates `files` in this process. Each finding is `path:line:column rule: message`. */
export async function findingsIn(files, ...words) {
  const { findings } = JSON.parse(
    (await runCommand(['validate', '--json', ...words], { files })).stdout,
  );
  return findings.map(({ path, line, column, rule, message, severity }) => {
    return `${[path, line, column].filter(Boolean).join(':')} ${severity === 'error' ? '' : 'warning '}${rule}: ${message}`;
  });
}

export function against(schema, name, content) {
  return findingsIn({ s: JSON.stringify(schema), [name]: content }, name, '--schema', 's');
}
