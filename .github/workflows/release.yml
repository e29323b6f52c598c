# Builds each installer on its own system, installs it there, and runs every example with it.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installer:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs on systems as new as the one that made it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Tools for Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y debootstrap debian-archive-keyring xvfb libegl1 libgl1 libdbus-1-3 \
            libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-randr0
      - name: Tools for Windows
        if: runner.os == 'Windows'
        run: choco install nsis --no-progress -y

      - run: python packaging/build.py

      - name: Try it on Linux
        if: runner.os == 'Linux'
        run: sudo packaging/linux/try-deb.sh
      - name: Try it on Windows
        if: runner.os == 'Windows'
        run: |
          Start-Process -Wait (Get-Item dist/*setup.exe).FullName /S
          python packaging/smoke.py build/installer/tried "$env:LOCALAPPDATA/Programs/Contagraph/contagraph.exe"
      - name: Try it on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -readonly -mountpoint "$RUNNER_TEMP/disk"
          python packaging/smoke.py build/installer/tried "$RUNNER_TEMP/disk/Contagraph.app/Contents/MacOS/contagraph"

      - uses: actions/upload-artifact@v4
        with:
          name: installer-${{ runner.os }}
          path: dist/*
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: pictures-${{ runner.os }}
          path: build/installer/tried/*.png

  draft:
    if: startsWith(github.ref, 'refs/tags/')
    needs: installer
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: installer-*
          merge-multiple: true
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
