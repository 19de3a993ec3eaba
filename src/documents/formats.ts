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

/** Files whose tools read more than their extension says, or that have no extension to go by. */
const BY_NAME: readonly (readonly [DocumentFormat, RegExp])[] = [
  [
    'jsonc',
    /(^|[/.])[tj]sconfig[^/]*\.json$|(^|\/)(tsconfigs?|\.vscode|\.devcontainer|\.zed|\.theia)\/([^/]+\/)?[^/]+\.json$/,
  ],
  [
    'jsonc',
    /(^|\/)\.?(devcontainer(-feature)?|eslintrc|oxlintrc|markdownlint|mocharc|cspell|dprint|renovate(rc)?)\.json$/,
  ],
  [
    'jsonc',
    /(^|\/)(tslint|typedoc|tsdoc|api-extractor|rush|deno|turbo|nx|wrangler|pyrightconfig|launchsettings)\.json$/,
  ],
  [
    'jsonc',
    /(^|\/)(appsettings[^/]*\.json|[^/]*(language-configuration|color-theme)\.json|\.swcrc|\.jshintrc|bun\.lock)$/,
  ],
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

export function parserFor(format: DocumentFormat): Promise<Parser> {
  return LOADERS[format]();
}
