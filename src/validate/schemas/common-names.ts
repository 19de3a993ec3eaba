/**
 * Words that a catalog claims for one tool, though anyone might use them for files of their own. They are
 * model-labelled, from the patterns in SchemaStore's catalog. Listing a word only means that a file's
 * content must bear the match out, so a doubtful word belongs here.
 */

const setOf = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** In the name of a file. */
export const COMMON_WORDS = setOf(`
  aac accelerator accounts air alertmanager amplify  api app aqua arb arc architect
  archival argument aurora autoinstall azure bacon bento better bigquery block bom bootstrap
  bottom bounded bower breakpoints bricks briefcase bucket build buildinfo bundle bungee cache cat
  catalog cdk cf cgs character check clean client cliff cloud cloudconfig cloudformation cluster
  codegen cog collection columns commands commit committed component conf config configuration
  connections content contents context contextual contract contribute convex copy cors cosmos
  curations custom cv cycle cypress data debug defaults definition definitions dependencies
  deployment descriptor destination devfile dice dist docker ecosystem editor egg elements elm
  entity entry envelope environment environments es execution extension feed fence fields flatpak
  fleet flow fly func function gadget galaxy gateway generators gitleaks global glossary grammar
  group hatch hazelcast hex hf hk host hosts hugo hydra hz iam import importmap index infinispan
  info inventory io ipy jasmine jm keto ki kind knowledge kong krakend kratos ku kya layouts lego
  libraries license links list local loki lotus macro madness main mainmenu manifest map mapping
  mappings meeting menu message messages meta metadata migration mimetypes mixins mocks mockserver
  model module monika monospace moon motif nac nest network nlu node notebook now objects
  opentelemetry ops organization otel output overlay packer pants patch pattern permissions
  pipeline playbook plugin policy pricing primer prisma problem profile project prometheus prompt
  properties proxies raid railway rc recipe reliability render replacements report requirements
  resolutions resume rh rivet routing rules runtime s3 saga sam schema scripts sdf sdk security
  server service services settings shard site sl source spack specs spotlight squid sre starfish
  stella step structure stub stubs submissions sw swagger synthetics system task tasks taurus team
  technique template test testconfig tests theme threat tiger traefik transcend trivy trunk tye
  types typings unit up update uplift vars vault vcs vector version vg vl wake warmup watch web
  wiremock workflow workflows world yap`);

/** At the start of a pattern's folders. */
export const COMMON_FOLDERS = setOf(`
  admin agents assets blueprints bucket build-changelog cassettes changelogs charts collections
  conf/yaml config/schema conjure curations data database datacontract datacontracts dataproduct
  dataproducts db def defaults destination- environment_config environments filespecs flows grunt
  handlers hardware-connectors jobs ku manifests meta metadata migrations models modules packages
  parsers playbooks policies resources roles rulebooks scenarios sigma sites slices snowflake
  source- src systems tasks test_data testdata vars webapp workflow-rules worlds`);

/** As the keys of a document, in lower case. */
export const COMMON_KEYS = setOf(`
  $schema apiversion args author authors category code command config content created data date
  debug default dependencies description email enabled env environment file files format homepage
  host icon icons id image items key keywords kind label labels language license links main
  message metadata name namespace options owner password path port priority properties repository
  required scripts settings source spec status summary tags target tasks text timeout title type
  url user username value values version`);
