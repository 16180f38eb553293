name: Check a change

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: checks-${{ github.ref }}
  cancel-in-progress: true

env:
  MEEGFC_DATA: ${{ github.workspace }}/build/recordings

jobs:
  book:
    runs-on: ubuntu-latest
    # Debian has Chromium as an ordinary package, and Ubuntu only as a snap.
    container: python:3.13-bookworm
    timeout-minutes: 60
    env:
      MEEGFC_DATA: /tmp/recordings
    steps:
      - uses: actions/checkout@v6
      - run: apt-get update && apt-get install -y --no-install-recommends chromium
      - uses: actions/cache@v5
        with:
          path: ${{ env.MEEGFC_DATA }}
          key: recordings-${{ hashFiles('data_fetch/meegfc_data/catalog.py') }}
      - run: make lint
      - run: make check-wheels
      - run: make book ARGS="--strict --scale quick"
      - run: make test-site

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/cache@v5
        with:
          path: build/recordings
          key: tests-recordings-${{ hashFiles('data_fetch/meegfc_data/catalog.py') }}
          enableCrossOsArchive: true
      - run: python -m pip install --constraint constraints.txt --editable ".[dev]"
      - run: for name in eegmat eegmmidb mne-sample wirsich2024; do meegfc fetch "$name"; done
      # The samples of other formats are not offered for download, so their tests may skip here.
      - run: env -u CI pytest -n logical --maxprocesses 4 --dist loadfile
        env:
          OMP_NUM_THREADS: "1"
          OPENBLAS_NUM_THREADS: "1"
