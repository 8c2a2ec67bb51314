name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - os: ubuntu-latest
            targets: aarch64-unknown-linux-gnu x86_64-pc-windows-gnu
            platforms: x86_64-linux aarch64-linux x86_64-windows
          - os: macos-latest
            targets: x86_64-apple-darwin aarch64-apple-darwin
            platforms: x86_64-macos aarch64-macos
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: stable
      TARGETS: ${{ matrix.targets }}
      PLATFORMS: ${{ matrix.platforms }}
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - run: rustup update stable && rustup target add $TARGETS
      - run: cargo test --locked --all-features
      - run: .ci/dist $PLATFORMS
      - uses: actions/upload-artifact@ea165f8d65b6e75b540449e92b4886f43607fa02 # v4.6.2
        with:
          name: dist-${{ matrix.os }}
          # Both machines make an sdist, and only one of the two may be published.
          path: |
            target/dist
            !target/dist/SHA256SUMS
            ${{ matrix.os == 'macos-latest' && '!target/dist/eolconv-*.tar.gz' || '' }}

  publish:
    needs: build
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write # to create the release
      id-token: write # for PyPI's trusted publishing
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - uses: actions/download-artifact@d3f86a106a0bac45b974a628896c90dbdf5c8093 # v4.3.0
        with:
          path: target/dist
          merge-multiple: true
      - run: rustup update stable && rustup default stable
      - run: .ci/publish "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          CARGO_REGISTRY_TOKEN: ${{ secrets.CARGO_REGISTRY_TOKEN }}
