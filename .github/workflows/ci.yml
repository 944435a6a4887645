name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    # The default mongod, 6.0.5, is built for this release of Ubuntu.
    runs-on: ubuntu-22.04
    strategy:
      fail-fast: false
      matrix:
        include:
          - { node: 20, mongodb: "" }
          - { node: 22, mongodb: "" }
          - { node: 22, mongodb: 7.0.14 }
          - { node: 22, mongodb: 8.0.4 }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/cache@v4
        with:
          path: ~/.cache/goosetrail
          key: mongod-${{ matrix.mongodb }}-${{ hashFiles('testing/src/mongod-binary.js') }}
      - run: bash .ci/run
        env:
          TEST_MATRIX: full
          TEST_MONGODB_VERSION: ${{ matrix.mongodb }}
