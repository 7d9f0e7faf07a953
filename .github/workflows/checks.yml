# Runs .ci/run, which needs Debian and the right to install its packages, and the tests elsewhere.
name: Checks

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run

  tests:
    strategy:
      fail-fast: false
      matrix:
        # setuptools' name for the compiler, and the kernels that it must give.
        include:
          - { os: macos-latest, compiler: unix, kernels: baseline }
          - { os: windows-latest, compiler: msvc, kernels: portable }
          - { os: windows-latest, compiler: mingw32, kernels: avx2 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: python -m pip install ".[test]" -C "--build-option=build_ext --compiler=${{ matrix.compiler }}"
        env:
          POLYAAEPPLI_REQUIRE_C: "1"
      - run: python -m pytest
        env:
          POLYAAEPPLI_KERNELS: ${{ matrix.kernels }}
