// Every format that a release stores: the lines with which it writes them, and those that read them back.
import { once } from 'node:events';
import { createServer } from 'node:http';

const SCHEMA = { properties: { port: { type: 'integer' } }, required: ['port'] };
const ROUTES = {
  '/app.json': SCHEMA,
  '/service.json': { $ref: 'app.json' },
  '/catalog.json': { schemas: [{ url: 'service.json', fileMatch: ['acme-service.yaml'] }] },
};

/** On loopback. It does not keep the process alive. */
export async function startSchemaServer() {
  const server = createServer(({ url }, response) => {
    response.writeHead(url in ROUTES ? 200 : 404, { etag: '"1"' });
    response.end(JSON.stringify(ROUTES[url]));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const logOf = (days) => ({ 'tree/logs/a.log': 'started\n'.repeat(9000 * (10 - days)) });

/** In order. Each may first write `files`, may run `daysAgo`, and must end in `code` or else 0. */
export function listWrites(server) {
  const fetch = `validate conf --fetch --catalog=${server}/catalog.json`;
  return [
    {
      files: { ...logOf(9), 'tree/a.js': '// note\nrun();\n', 'tree/b.js': '// note\nrun();\n' },
      line: 'scan tree --lines --duplicates --cache -o snapshot.jsonl.gz',
    },
    { line: 'report tree --lines --duplicates -o summary.json' },
    ...[9, 5, 2].map((daysAgo) => ({
      files: logOf(daysAgo),
      line: 'scan tree --save --lines --duplicates',
      daysAgo,
    })),
    { line: 'config init' },
    { line: 'config set scan.top 2' },
    { line: 'config set report.top 1 --profile=brief' },
    { line: 'config set report.sort name --user' },
    {
      files: {
        'conf/app.json': `{"$schema": "${server}/app.json", "port": "x"}`,
        'conf/acme-service.yaml': 'port: high\n',
        'conf/twice.yaml': 'a: 1\na: 2\n',
        'conf/big.tmp': 'x'.repeat(2000),
      },
      line: fetch,
      code: 2,
    },
    { line: `${fetch} --schema-cache=schemas`, code: 2 },
    {
      line: `${fetch} --forbid=*.tmp --max-file-size=1kB --suppress-all --suppressions=known.json`,
    },
  ];
}

/** Each with its exit code, which for most would be another if the stored file were passed over. */
export function listReads(server) {
  const catalog = `--catalog=${server}/catalog.json`;
  return [
    ['report snapshot.jsonl.gz --json', 0],
    ['report tree --against=snapshot.jsonl.gz --json', 0],
    ['report summary.json --json', 0],
    ['scan tree --lines --duplicates --cache --json', 0],
    ['config get scan.top --json', 0],
    ['config get report.sort --json', 0],
    ['report tree --by=file --profile=brief --json', 0],
    ...['conf/app.json', 'conf/acme-service.yaml'].flatMap((file) => [
      [`validate ${file} ${catalog} --json`, 2],
      [`validate ${file} ${catalog} --schema-cache=schemas --json`, 2],
    ]),
    [
      `validate conf ${catalog} --forbid=*.tmp --max-file-size=1kB --suppressions=known.json --json`,
      0,
    ],
    ['history tree --json', 0],
    ['history --all --json', 0],
    ['report tree --since=last --json', 0],
    ['report tree --since=7d --by=language --json', 0],
    ['report tree --trend --lines --json', 0],
    ['history prune tree --keep-daily=2 --keep-weekly=0 --keep-monthly=0 --json', 0],
    ['history tree --json', 0],
  ];
}
