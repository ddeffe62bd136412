name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: pip install "setuptools>=77" numpy llvmlite
      - run: python -m shipping
      - uses: actions/upload-artifact@v4
        with:
          name: wheels
          path: dist/*.whl

  test:
    needs: wheels
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
        from: [wheel, source]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    env:
      PIP_PREFER_BINARY: "1" # Numba's newest releases have no wheels for Intel Macs
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - if: matrix.from == 'wheel'
        uses: actions/download-artifact@v4
        with:
          name: wheels
          path: dist
      - if: matrix.from == 'wheel'
        shell: bash
        run: |
          pip download --no-index --no-deps --find-links dist --dest chosen hypufunc
          pip install "$(echo chosen/*.whl)[test]"
      - if: matrix.from == 'source'
        run: pip install ".[test]"
      - run: pytest -n auto --shipped

  frameworks-and-lint:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run
