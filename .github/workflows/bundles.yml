# This workflow has not been run.
name: Tests and bundles

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
    inputs:
      python-zip-url:
        description: Address of python.org's embeddable Python 3.11 (64-bit)
      python-zip-sha256:
        description: Its SHA-256

permissions:
  contents: read

env:
  # The Windows installer is built only when both are given, as inputs or as repository variables.
  PYTHON_ZIP_URL: ${{ inputs.python-zip-url || vars.PYTHON_ZIP_URL }}
  PYTHON_ZIP_SHA256: ${{ inputs.python-zip-sha256 || vars.PYTHON_ZIP_SHA256 }}

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The Linux bundle needs the glibc that it was built on, so that runner is an old one.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Linux, every check and the bundle
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" bash .ci/run

      - name: Tests
        if: runner.os != 'Linux'
        run: python installer/run.py --test
      - name: Folder of wheels
        if: runner.os != 'Linux'
        run: |
          python -m installer.build wheels
          python -m installer.check wheels

      - name: Windows installer and portable zip
        id: windows
        if: runner.os == 'Windows' && env.PYTHON_ZIP_URL != '' && env.PYTHON_ZIP_SHA256 != ''
        run: |
          choco install nsis --yes --no-progress
          export PATH="$PATH:/c/Program Files (x86)/NSIS"
          curl --fail --location --output "$RUNNER_TEMP/python.zip" "$PYTHON_ZIP_URL"
          python -m installer.build windows --python-zip "$RUNNER_TEMP/python.zip" --sha256 "$PYTHON_ZIP_SHA256"
      - name: Say why there is no Windows installer
        if: runner.os == 'Windows' && steps.windows.outcome == 'skipped'
        run: echo "::warning::No installer was built. Set PYTHON_ZIP_URL and PYTHON_ZIP_SHA256."
      - name: Install it, check it, open its window and uninstall it
        if: steps.windows.outcome == 'success'
        shell: pwsh
        run: |
          $program = "$env:LOCALAPPDATA\Programs\PKBOIN"
          Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait
          & "$program\bin\pkboin.exe" self-check --report dist\windows-self-check.xlsx
          if ($LASTEXITCODE) { throw "The self-check failed" }
          & "$program\runtime\python.exe" -B installer\checks\window_probe.py "$env:RUNNER_TEMP\titles.txt"
          if ((Get-Content "$env:RUNNER_TEMP\titles.txt") -ne "PKBOIN") { throw "The window did not open" }
          Start-Process "$program\Uninstall.exe" /S -Wait
          if (Test-Path "$program\runtime") { throw "Uninstalling left files behind" }

      - uses: actions/upload-artifact@v4
        with:
          name: pkboin-${{ runner.os }}
          path: dist/
