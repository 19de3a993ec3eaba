/**
 * GitHub Linguist's kind of each language. A report on a snapshot needs only this of Linguist's data, so
 * it is listed here, and a test holds it to the package.
 */
export type LanguageKind = 'programming' | 'markup' | 'data' | 'prose';

const NOT_PROGRAMMING = {
  markup: `API Blueprint, Antlers, Astro, BBCode, BibTeX, Bikeshed, Blade, Blueprint, Bru, CSS,
    Closure Templates, Cooklang, D2, EJS, Ecmarkup, Edge, Genero per, Go Template, HTML, HTML+ECR,
    HTML+EEX, HTML+ERB, HTML+PHP, HTML+Razor, Haml, Handlebars, Jinja, Jupyter Notebook, Kit,
    Latte, Less, Liquid, MDX, MTML, Marko, Mask, Mermaid, Mustache, Nunjucks, Pic, PostCSS,
    PostScript, Pug, RAML, RUNOFF, Rich Text Format, Riot, Roff, Roff Manpage, SCSS,
    SRecode Template, Sass, Scaml, Silverstripe Templates, Slim, Slint, StringTemplate, Stylus,
    SugarSS, Svelte, TeX, Tea, Terraform Template, Twig, Velocity Template Language, Vento,
    Vim Snippet, Vue, YASnippet, kvlang, mdsvex, templ`,
  data: `2-Dimensional Array, ABNF, ASN.1, Adblock Filter List, Adobe Font Metrics, Altium Designer,
    Ant Build System, ApacheConf, Artistic Style Configuration, Avro IDL, BIRD2, Browserslist,
    BuildStream, C-ObjDump, CIL, CODEOWNERS, COLLADA, CSON, CSV, Cabal Config, Caddyfile,
    Checksums, Cloud Firestore Security Rules, CoNLL-U, Cpp-ObjDump, Cue Sheet, Cylc, D-ObjDump,
    DNS Zone, Darcs Patch, Debian Package Control File, Diff, DirectX 3D File, Dotenv, E-mail,
    EBNF, Eagle, Easybuild, Ecere Projects, EditorConfig, Edje Data Collection, FIGlet Font,
    FlatBuffers, Formatted, GEDCOM, GN, Gemfile.lock, Gerber Image, Git Attributes, Git Commit,
    Git Config, Git Revision List, Glyph Bitmap Distribution Format, Go Checksums, Go Module,
    Go Workspace, Godot Resource, Gradle, Gradle Kotlin DSL, Graph Modeling Language, GraphQL,
    Graphviz (DOT), GtkRC, HAProxy, HOCON, HTTP, HXML, Hosts File, IFC, INI, IRC log, Ignore List,
    Indent Profile, JAR Manifest, JSON, JSON with Comments, JSON5, JSONLD, Java Properties,
    Jest Snapshot, KDL, KiCad Layout, KiCad Legacy Layout, KiCad Schematic, Kickstart, Kusto,
    LTspice Symbol, Lark, Linux Kernel Module, M3U, Maven POM, Microsoft Developer Studio Project,
    Microsoft Visual Studio Solution, MiniYAML, MiniZinc Data, NEON, NL, NPM Config, Nginx, Ninja,
    OASv2-json, OASv2-yaml, OASv3-json, OASv3-yaml, ObjDump, Object Data Instance Notation,
    OpenAPI Specification v2, OpenAPI Specification v3, OpenStep Property List,
    OpenType Feature File, Option List, Pickle, Pip Requirements, PlantUML, Prisma, Proguard,
    Protocol Buffer, Protocol Buffer Text Format, Public Key, Pure Data, Python traceback,
    Quartus Simulation IP, RBS, RON, ROS Interface, RPM Spec, Raw token data, Readline Config,
    Record Jar, Redirect Rules, Regular Expression, Robots Exclusion Rules, SELinux Policy,
    SPARQL, SQL, SSH Config, STAR, STEP, STL, STON, SVG, ShellCheck Config,
    Simple File Verification, Soong, SpiceDB Schema, Spline Font Database, SubRip Text,
    Survex data, TMDL, TOML, TSPLIB data, TSV, TextGrid, TextMate Properties, Tor Config,
    Tree-sitter Query, Turtle, Type Language, Unity3D Asset, Valve Data Format,
    Vespa Schema Definition, Wavefront Material, Wavefront Object, Web Ontology Language,
    WebAssembly Interface Type, WebVTT, Wget Config, Win32 Message File, Windows Registry Entries,
    World of Warcraft Addon Data, X BitMap, X Font Directory Index, X PixMap, XCompose, XML,
    XML Property List, XPages, YAML, YANG, Zmodel, cURL Config, crontab, desktop, dircolors, edn,
    env-spec, iCalendar, nanorc, pkg-config, vCard`,
  prose: `AsciiDoc, Creole, Gemini, Gettext Catalog, Markdown, Muse, Org, Pod, Pod 6, RDoc, RMarkdown,
    Sweave, Texinfo, Text, Textile, Vim Help File, Wikitext, reStructuredText`,
};

let kinds: ReadonlyMap<string, LanguageKind> | undefined;

export function kindOf(language: string): LanguageKind {
  kinds ??= new Map(
    (['markup', 'data', 'prose'] as const).flatMap((kind) =>
      NOT_PROGRAMMING[kind].split(/,\s+/).map((name) => [name, kind] as const),
    ),
  );
  return kinds.get(language) ?? 'programming';
}

export function isSourceLanguage(language: string): boolean {
  const kind = kindOf(language);
  return kind === 'programming' || kind === 'markup';
}
