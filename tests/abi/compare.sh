#!/bin/sh
# Compares the ABI with that of every release: a function or an enumerator may be added, and nothing
# may change. Usage: compare.sh BUILD_FOLDER [VERSION], where VERSION records a new release instead.
set -eu
cd "$(dirname "$0")/../.."
build=$1

rm -rf "$build"
CC=gcc meson setup "$build" -Dbuildtype=debug -Ddefault_library=shared -Dauto_features=disabled
meson compile -C "$build"
# abidw knows a header by its name alone: no private one with a struct may share a public one's.
abidw --headers-dir include/siglq --drop-private-types --exported-interfaces-only --no-architecture \
    --no-corpus-path --no-comp-dir-path --no-elf-needed --no-show-locs --short-locs --type-id-style hash \
    --out-file "$build/current.abi" "$build/lib/libsiglq.so"

if [ $# -gt 1 ]; then
    cp "$build/current.abi" "tests/abi/libsiglq-$2.abi"
fi
for release in tests/abi/*.abi; do
    abidiff --no-added-syms "$release" "$build/current.abi"
    echo "no break against $release"
done
