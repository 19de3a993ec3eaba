name: Test

on:
  push:
    branches: ['**']
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          # The comparison with the last release builds that commit.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: '20.19'
      # The tests run the program as a user id that has no name, which takes a user namespace.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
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
