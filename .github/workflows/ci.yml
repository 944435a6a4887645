name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    # The cached mongod is built for this release of Ubuntu.
    runs-on: ubuntu-22.04
    strategy:
      matrix:
        node: [20, 22]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/cache@v4
        with:
          path: ~/.cache/goosetrail
          key: mongod-${{ hashFiles('testing/src/mongod-binary.js') }}
      - run: bash .ci/run
        env:
          TEST_MATRIX: full
