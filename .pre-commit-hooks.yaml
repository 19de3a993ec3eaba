- id: stocktake-validate
  name: stocktake validate
  description: Check every config file, and the tree against its rules.
  entry: stocktake validate
  language: node
  pass_filenames: false
  always_run: true

- id: stocktake-validate-files
  name: stocktake validate (changed files)
  description: Check the files that are being committed.
  entry: stocktake validate --force-exclude --ignore-unknown
  language: node
  require_serial: true
