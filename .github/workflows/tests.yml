name: tests

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install "setuptools>=77" numpy llvmlite build twine
      - run: python -m build --sdist
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: ls "dist/hypufunc-${GITHUB_REF_NAME#v}.tar.gz"
      - run: python -m shipping
      - run: twine check --strict dist/*
      - uses: actions/upload-artifact@v6
        with:
          name: dist
          path: dist/
          if-no-files-found: error

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
        from: [wheel, sdist]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    env:
      PIP_PREFER_BINARY: "1" # Numba's newest releases have no wheels for Intel Macs
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/download-artifact@v7
        with:
          name: dist
          path: dist
      - if: matrix.from == 'wheel'
        shell: bash
        run: |
          pip download --no-index --no-deps --only-binary :all: --find-links dist --dest chosen hypufunc
          pip install "$(echo chosen/*.whl)[test]"
      - if: matrix.from == 'sdist'
        shell: bash
        run: pip install "$(echo dist/*.tar.gz)[test]"
      - run: pytest -n auto --shipped

  frameworks-and-lint:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run

  # Uploads the very files that were tested. PyPI must list this workflow and the environment as a trusted publisher.
  publish:
    if: github.ref_type == 'tag'
    needs: [test, frameworks-and-lint]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: dist
          path: dist
      - uses: pypa/gh-action-pypi-publish@release/v1
