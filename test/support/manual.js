// The examples in the manual: the files that each page's commands run on, and how to run them.
import { folder, many, read } from './files.js';
import { ROOT, shell } from './run.js';

export function blocksIn(page, language) {
  return Array.from(
    read(ROOT, page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')),
    ([, text]) => text,
  );
}

/** Each command of a `console` block, with the output that is shown for it. */
export const linesOf = (block) => block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm);

export const outputOf = (line, options) => shell(`{ ${line}\n} 2>&1`, options).stdout;

/** Leaves out what depends on the machine or the time. */
export const steady = (text) =>
  text
    .replace(/[\d.]+ \w?B on disk/, 'on disk')
    .replace(/\d{4}-\d\d-\d\d( [\d:]+( UTC)?)?/g, 'DATE')
    .replace(/"(absolute|host|created)":"[^"]*"/g, '$1')
    .replace(/"(disk|disk_bytes|mtime)": ?\d+/g, '$1')
    .replace(/ \d+\.\d+\.\d+\S* +/g, ' VERSION ')
    .replace(/version +/, 'version ')
    .replace(/"dir","size":\d+/, 'dir')
    .replaceAll('\r', '')
    .trim();

const APP = {
  ...many(40, (index) => [`app/uploads/2025/${index}.jpg`, { sparse: 2e6 + index }]),
  'app/var/api.log': { sparse: 140e6 },
  'app/var/db.sqlite': { sparse: 310e6 },
  'app/backup/db.sql': { sparse: 95e6 },
  'app/package.json': '{"name": "app"}\n',
  'app/src/server.ts': '// Serves the API.\n\n' + 'route();\n'.repeat(120),
  'app/src/import.py': '# Imports photos.\n\n' + 'step()\n'.repeat(45),
};

export const EXAMPLE_FILES = {
  'docs/conventions.md': () => APP,
  'docs/scan-and-report.md': () => APP,
  'docs/formats.md': () => ({ 'logs/a.log': 10, 'conf/app.yaml': 'port: 1\nport: 2\n' }),
  'docs/config.md': () => ({}),
  'docs/completion.md': () => ({}),
  'docs/ci.md': () => ({
    'stocktake.config.toml': blocksIn('docs/ci.md', 'toml')[0],
    'README.md': '',
    LICENSE: '',
    'dist/app.js': 100,
    'src/UserList.ts': '',
  }),
  'docs/validate.md': () => ({
    'app.yaml': 'name: shop\nport: "8080"\n',
    'app.schema.json': '{"properties": {"port": {"type": "integer"}}}',
    'chart/values.yaml': 'replicas: 2\n',
    'chart/templates/service.yaml': 'name: {{ .Release.Name }}\n',
    'chart/tls.key': '',
    'editor.json': '{\n  // Two spaces.\n  "indent": 2\n}\n',
    '.github/workflows/ci.yml': 'on: push\njob: {}\n',
    'catalog.json':
      '{"schemas": [{"url": "workflow.json", "fileMatch": ["**/.github/workflows/*.yml"]}]}',
    'workflow.json': '{"properties": {"on": {}, "jobs": {}}, "additionalProperties": false}',
  }),
};

export const exampleOptions = (page) => ({
  cwd: folder(EXAMPLE_FILES[page]?.()),
  home: folder(),
});
