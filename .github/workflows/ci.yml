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
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      # FLINT is tuned to the processor that builds it, so a cache serves only processors with the same features.
      - id: processor
        run: echo "features=$(grep -m1 '^flags' /proc/cpuinfo | sha256sum | cut -c1-16)" >> "$GITHUB_OUTPUT"
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cargo/registry
            ~/.cache/zeta/target
          key: ${{ runner.os }}-${{ steps.processor.outputs.features }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: ${{ runner.os }}-${{ steps.processor.outputs.features }}-
      - run: .ci/run
