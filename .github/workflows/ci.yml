name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - { node: 20, mongodb: 6.0.16, sharded: "" }
          - { node: 22, mongodb: 7.0.34, sharded: "" }
          - { node: 22, mongodb: 8.0.23, sharded: "" }
          - { node: 22, mongodb: 8.0.23, sharded: "1" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/cache@v4
        with:
          path: ~/.cache/goosetrail
          key: mongod-${{ matrix.mongodb }}-${{ hashFiles('testing/src/mongod-binary.js') }}
      # The tests fetch MongoDB with the runner's conda.
      - run: bash .ci/run
        env:
          TEST_MATRIX: full
          TEST_MONGODB_VERSION: ${{ matrix.mongodb }}
          TEST_SHARDED: ${{ matrix.sharded }}
