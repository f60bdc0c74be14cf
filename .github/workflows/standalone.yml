# Builds and smoke-tests the standalone on each system. This workflow has not been run.
name: standalone

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest, ubuntu-24.04]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build, then solve and batch with no Python on the path
        run: python run.py standalone
      - uses: actions/upload-artifact@v4
        with:
          name: remanelsp-${{ matrix.system }}
          path: dist/*.zip
          if-no-files-found: error
