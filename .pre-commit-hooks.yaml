- id: stocktake-validate
  name: stocktake validate
  description: Check every config file, and the tree against its rules.
  entry: stocktake validate
  language: node
  pass_filenames: false
  always_run: true

- id: stocktake-validate-files
  name: stocktake validate (changed files)
  description: Check the JSON, YAML and TOML files that are being committed.
  entry: stocktake validate
  language: node
  files: (?i)\.(json[c5l]?|ndjson|ya?ml|toml)$
  require_serial: true
