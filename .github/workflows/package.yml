name: package

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  binary:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        # The platforms of scripts/support/platforms.mjs. `pack` fails if one is left out.
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: linux-x64-musl, runner: ubuntu-24.04 }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm }
          - { platform: win32-x64, runner: windows-2022 }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      # The tests compare fixtures byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: npm ci
      # Not the runner's own compiler, whose binary would need a system as new as the runner's.
      - run: npm run prebuild:all -- ${{ matrix.platform }}
      # No development build exists here, so the tests load the binary that will be shipped.
      - name: Test
        if: ${{ !endsWith(matrix.platform, '-musl') }}
        run: node test/system/exercise-addon.cjs && npx vitest run
      # In a copy, because the test tools have musl binaries of their own.
      - name: Test on Alpine
        if: endsWith(matrix.platform, '-musl')
        run: >-
          docker run --rm --env CI --volume "$PWD:/checkout:ro" node:22-alpine sh -c
          'cp -r /checkout /copy && cd /copy && npm ci && node test/system/exercise-addon.cjs && npx vitest run'
      # One copy is enough, and several would be unpacked over each other.
      - if: matrix.platform != 'linux-x64'
        run: rm -r prebuilds/licenses
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.platform }}
          path: prebuilds
          if-no-files-found: error

  pack:
    needs: binary
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuilds-*
          path: prebuilds
          merge-multiple: true
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends llvm qemu-user
      - run: npm ci
      - run: npm run test:platforms -- node-20 node-22 node-24 bun deno nehalem haswell
      - run: npm run test:package -- prebuilt source git
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: quasinorm-*.tgz
          if-no-files-found: error
