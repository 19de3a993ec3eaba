/** Tells a file's format from its name, and loads the parser for it. */
import { suffixOf } from '../text/names.js';
import type { DocumentFormat, Parser } from './document.js';

const EXTENSIONS: Readonly<Record<DocumentFormat, string>> = {
  json: '.json .geojson .webmanifest .sarif .jsonld .avsc',
  jsonc: '.jsonc .code-workspace .code-snippets',
  json5: '.json5',
  jsonl: '.jsonl .ndjson',
  yaml: '.yaml .yml .cff',
  toml: '.toml',
};
const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([format, extensions]) =>
    extensions.split(' ').map((extension) => [extension, format as DocumentFormat]),
  ),
);

/** JSON files whose tools allow comments, as patterns for the name without `.json` or a first dot. */
const WITH_COMMENTS = [
  // JavaScript and TypeScript
  '(.*\\.)?[tj]sconfig.* eslintrc oxlintrc oxfmtrc markdownlint mocharc cspell dprint renovate(rc)?',
  'tslint typedoc tsdoc api-extractor.* deno turbo wrangler knip biome jsr lerna nx angular(-cli)?',
  'rush rush-project heft rig ng-package hintrc firebase _category_',
  // Editors
  'devcontainer(-feature)? .*language-configuration .*color-theme .*icon-theme (based)?pyrightconfig luarc',
  // .NET and Azure
  'appsettings.* launchsettings bundleconfig compilerconfig libman global omnisharp stylecop xamlstyler',
  'local\\.settings ocelot.* docfx bicepconfig cmakesettings .*\\.vs',
].flatMap((names) => names.split(' '));

/** Files whose tools read more than their extension says, or that have no extension to go by. */
const BY_NAME: readonly (readonly [DocumentFormat, RegExp])[] = [
  ['jsonc', new RegExp(`(^|/)\\.?(${WITH_COMMENTS.join('|').replaceAll('.*', '[^/]*')})\\.json$`)],
  [
    'jsonc',
    /(^|\/)(tsconfigs?|\.vscode|\.devcontainer|\.zed|\.theia|\.template\.config)\/([^/]+\/)?[^/]+\.json$/,
  ],
  ['jsonc', /(^|\/)(\.swcrc|\.jshintrc|bun\.lock|common\/config\/rush\/[^/]+\.json)$/],
  ['json5', /(^|\/)(\.babelrc(\.json)?|babel\.config\.json|\.parcelrc)$/],
  ['json', /(^|\/)(composer|pipfile|flake|deno)\.lock$/],
  ['yaml', /(^|\/)\.(clang-format|clang-tidy|yamllint|prettierrc)$/],
  ['toml', /(^|\/)((cargo|poetry|uv|pdm)\.lock|pipfile)$/],
];
const ANY_NAME = new RegExp(BY_NAME.map(([, pattern]) => pattern.source).join('|'));

/** The folders in `path` count too: `.vscode/settings.json` may hold comments. */
export function formatOf(path: string): DocumentFormat | undefined {
  const tidy = path.toLowerCase().replaceAll('\\', '/');
  const special = ANY_NAME.test(tidy)
    ? BY_NAME.find(([, pattern]) => pattern.test(tidy))
    : undefined;
  return special?.[0] ?? BY_EXTENSION.get(suffixOf(tidy));
}

const LOADERS: Readonly<Record<DocumentFormat, () => Promise<Parser>>> = {
  json: async () => (await import('./json.js')).parseJson,
  jsonc: async () => (await import('./json.js')).parseJsonc,
  jsonl: async () => (await import('./json.js')).parseJsonLines,
  json5: async () => (await import('./json5.js')).parseJson5,
  yaml: async () => (await import('./yaml.js')).parseYaml,
  toml: async () => (await import('./toml.js')).parseToml,
};

/** The first that fits, once comments and blank lines are left out. `[a]` alone could be YAML or TOML. */
const BY_CONTENT: readonly (readonly [DocumentFormat, RegExp])[] = [
  ['toml', /^(\[.*\n)*[\w"'.-]+[ \t]*=/],
  ['yaml', /^(---|%YAML|-)(\s|$)|^([\w$.-][^\n:=]*|"[^"\n]*"|'[^'\n]*'):(\s|$)/],
  ['json', /^(\{|(\[\s*)*([{"\d-]|true\b|false\b|null\b)|(\[\s*)+(\]|$))/],
];

/** For text that has no name. */
export function guessFormat(text: string): DocumentFormat | undefined {
  const lines = text.split('\n').map((line) => line.trimStart());
  const start = lines
    .filter((line) => line !== '' && !line.startsWith('#'))
    .join('\n')
    .slice(0, 4096);
  if (/^\/[/*]/.test(start)) {
    return 'jsonc';
  }
  return BY_CONTENT.find(([, pattern]) => pattern.test(start))?.[0];
}

export function parserFor(format: DocumentFormat): Promise<Parser> {
  return LOADERS[format]();
}
