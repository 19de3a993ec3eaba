# These systems have not been tried, so no release waits for them. Move one to test.yml once it passes.
name: Other systems

on:
  push:
    branches: ['**']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
        node: [20, 22, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      # The bash of macOS is 3.2, the oldest that completion supports.
      - if: runner.os == 'macOS'
        run: brew install tmux fish
      # On Windows this runs the PowerShell completion test too.
      - run: npm test
