# The systems that .ci/release can only emulate or build for, on real machines.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  tarball:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: build/cross
          key: addons-${{ hashFiles('native/**', 'package-lock.json') }}
          restore-keys: addons-
      - run: npm ci --ignore-scripts
      - run: npm run release
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: build/graticule-*.tgz

  installed:
    needs: tarball
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, macos-15-intel, ubuntu-24.04-arm]
        node: [20, 22, 24, 26]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: tarball
          path: build
      - run: npm ci --ignore-scripts
      - name: Run the fuse-box notebook from the tarball, with no compiler
        env:
          CXX: no-compiler
        run: |
          mkdir "../My Line" && cd "../My Line"
          npm install --prefix=. --ignore-scripts "$GITHUB_WORKSPACE"/build/graticule-*.tgz
          npx graticule doctor
          npx graticule run -q node_modules/graticule/notebooks/07-fuse-box.ipynb -o ran.ipynb
          cd "$GITHUB_WORKSPACE"
          node --import tsx test/release/fuse-box.ts "../My Line/ran.ipynb"
      - name: Test the library and the kernel on the tarball's addon
        # Outside CI, a test that lacks FFmpeg or the reference photographs says so and is skipped.
        run: |
          tar -xzf build/graticule-*.tgz --strip-components=1 package/dist package/prebuilds
          env -u CI npx vitest run --config test/release/systems.config.ts

  from-source:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - name: Build with Visual Studio or Xcode, and run the demo
        run: npm run demo
