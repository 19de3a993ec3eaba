/** The folders that a tool would make again, and the marks by which each is known. */

/** Whether a folder directly holds something of this name, or with this `*.extension`. */
export type HasMark = (mark: string) => boolean;

export interface ReclaimableKind {
  readonly kind: string;
  /** The folder's own name. Without any, `inside` alone decides. */
  readonly names?: readonly string[];
  /** A file beside it: a name, or `*` and an extension. */
  readonly beside?: readonly string[];
  /** A file or folder directly in it. */
  readonly inside?: readonly string[];
}

const CACHE_TAG = 'CACHEDIR.TAG';
export const TAGGED_CACHE = 'tagged cache';

const GRADLE = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];
const DOTNET = ['*.csproj', '*.fsproj', '*.vbproj'];
const WEB_CACHES = ['.next', '.nuxt', '.svelte-kit', '.turbo', '.parcel-cache', '.angular'];

/** The first that fits decides. Where a row has both `beside` and `inside`, both must hold. */
const RECLAIMABLE_KINDS: readonly ReclaimableKind[] = [
  { kind: 'npm packages', names: ['node_modules'], beside: ['package.json'] },
  { kind: 'web build cache', names: WEB_CACHES, beside: ['package.json'] },
  { kind: 'Cargo build', names: ['target'], beside: ['Cargo.toml'] },
  { kind: 'Maven build', names: ['target'], beside: ['pom.xml'] },
  { kind: 'sbt build', names: ['target'], beside: ['build.sbt'] },
  { kind: 'Gradle build', names: ['build', '.gradle'], beside: GRADLE },
  { kind: 'Python environment', inside: ['pyvenv.cfg'] },
  { kind: 'tox environments', names: ['.tox'], beside: ['tox.ini', 'pyproject.toml', 'setup.cfg'] },
  { kind: 'Python bytecode', names: ['__pycache__'], beside: ['*.py'] },
  { kind: '.NET build', names: ['obj'], beside: DOTNET },
  { kind: '.NET build', names: ['bin'], beside: DOTNET, inside: ['Debug', 'Release'] },
  { kind: 'CMake build', beside: ['CMakeLists.txt'], inside: ['CMakeCache.txt'] },
  {
    kind: 'Composer packages',
    names: ['vendor'],
    beside: ['composer.json'],
    inside: ['autoload.php'],
  },
  { kind: 'CocoaPods', names: ['Pods'], beside: ['Podfile'] },
  { kind: 'Swift build', names: ['.build'], beside: ['Package.swift'] },
  { kind: 'Dart build', names: ['.dart_tool', 'build'], beside: ['pubspec.yaml'] },
  { kind: 'Mix build', names: ['_build', 'deps'], beside: ['mix.exs'] },
  {
    kind: 'Haskell build',
    names: ['.stack-work', 'dist-newstyle'],
    beside: ['*.cabal', 'stack.yaml'],
  },
  { kind: 'Zig build', names: ['.zig-cache', 'zig-cache', 'zig-out'], beside: ['build.zig'] },
  { kind: TAGGED_CACHE, inside: [CACHE_TAG] },
];

/** Directly in a folder, these say that it is a tool that was installed, or a project in its own right. */
const NEVER_WITH = ['pipx_metadata.json', 'uv-receipt.toml', 'CMakeLists.txt'];

/** All that a Python environment has at its top. With anything else, it was made inside a project. */
export const IN_ENVIRONMENT =
  /^(pyvenv\.cfg|bin|scripts|lib|lib64|include|share|etc|man|cachedir\.tag|pip-selfcheck\.json|\.(gitignore|lock|python|ds_store))$/i;

export const RECLAIMABLE_MARKS: readonly string[] = [
  ...RECLAIMABLE_KINDS.flatMap(({ beside = [], inside = [] }) => [...beside, ...inside]),
  ...NEVER_WITH,
];

/** The kinds that a folder may be of, by its name and by what is in it. `kindAmong` settles it. */
export function possibleKinds(
  name: string,
  has: HasMark,
  fitsEnvironment: boolean,
): ReclaimableKind[] {
  const kinds = RECLAIMABLE_KINDS.filter(
    ({ names, inside }) => (names?.includes(name) ?? true) && (inside?.some(has) ?? true),
  );
  if (kinds.length === 0) {
    return kinds;
  }

  const isProject = NEVER_WITH.some(has) || (has('pyvenv.cfg') && !fitsEnvironment);
  return isProject ? [] : kinds;
}

export function kindAmong(
  kinds: readonly ReclaimableKind[],
  hasBeside: HasMark,
): string | undefined {
  return kinds.find(({ beside }) => beside?.some(hasBeside) ?? true)?.kind;
}

/** Absolute paths, with `/`, of installed applications and global packages. */
const INSTALLED = [
  /^\/(usr\/(?!src\/|home\/|local\/src\/)|opt\/|snap\/|nix\/|gnu\/|var\/lib\/|Applications\/|Library\/|System\/)/,
  /(^|\/)(node_modules|site-packages|dist-packages|conda-meta|[^/]+\.app|app\.asar\.unpacked|resources\/app)\//,
  /\/(Program Files[^/]*|ProgramData|AppData|Application Support|scoop|linuxbrew|(ana|mini)(conda|forge)\d?)\//i,
  /\/(pipx\/(venvs|shared)|uv\/tools|(pnpm|yarn|install)\/global|go\/pkg\/mod)(\/|$)/,
];
/** Tools keep what they install in hidden folders: `.nvm`, `.vscode`, `.local`. */
const HIDDEN_FOLDER = /(^|\/)\.(?!(cache|worktrees|github|\.)\/)[^/]+\//;
const HIDDEN_IN_HOME = /^(\/root|(\w:)?\/(home|Users)\/[^/]+)\/\.(?!cache\/)[^/]+\//;

/** `inside` is the part of `absolute` below the folder that was scanned. */
export function isInstalled(absolute: string, inside: string, kind: string): boolean {
  if (INSTALLED.some((pattern) => pattern.test(absolute))) {
    return true;
  }
  // A tag is the tool's own word that the folder may go.
  return kind !== TAGGED_CACHE && (HIDDEN_FOLDER.test(inside) || HIDDEN_IN_HOME.test(absolute));
}
