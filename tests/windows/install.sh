#!/usr/bin/env bash
# install.sh FOLDER: put a Windows Python with spatialeq, and a Wine prefix, in FOLDER.
# It exits with 77 where the tools that it needs are not to be had.
set -euo pipefail
folder="$1"
project="$(cd "$(dirname "$0")/../.." && pwd)"

unavailable() {
    echo "$1" >&2
    exit 77
}

[ "$(uname -m)" = x86_64 ] || unavailable "Wine needs an x86-64 machine."
command -v micromamba >/dev/null || unavailable "A Windows Python comes from micromamba: install it."
if ! command -v wine >/dev/null || ! command -v x86_64-w64-mingw32-ld >/dev/null; then
    packages=(wine wine64 binutils-mingw-w64-x86-64)
    { command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; } || unavailable "Install ${packages[*]}."
    apt=(apt-get -qq -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update
    DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >/dev/null
fi

mkdir -p "$folder"
cd "$folder"
# Python 3.12 calls a function that Wine 8 lacks.
[ -e python/python.exe ] || micromamba create --yes --quiet --prefix "$PWD/python" \
    --platform win-64 --override-channels --channel conda-forge python=3.11
uv pip install --quiet --system-certs --python-platform windows --python-version 3.11 \
    --target python/Lib/site-packages --constraint "$project/constraints.txt" \
    --reinstall-package spatialeq "$project"

export WINEPREFIX="$PWD/prefix" WINEDEBUG=-all
library="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
if [ ! -e "$library" ]; then
    wine winecfg -v win10 </dev/null >/dev/null 2>&1
    # Wheels built from Rust need this library, which Wine 8 lacks. Its one function has an older name.
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >forward.def
    x86_64-w64-mingw32-as /dev/null -o empty.o
    x86_64-w64-mingw32-ld --shared -e 0 empty.o forward.def -o "$library"
fi
