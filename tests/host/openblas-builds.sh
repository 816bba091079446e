#!/bin/bash
# Runs the tests of the library as a guest on Debian's other builds of OpenBLAS, which it unpacks
# without installing them. Usage: openblas-builds.sh BUILD_FOLDER WORK_FOLDER
set -euo pipefail
build=$(realpath "$1")
programs=(tests/host/guest tests/core/core_openblas)
ninja -C "$build" "${programs[@]}"
mkdir -p "$2"
cd "$2"
export OMP_NUM_THREADS=1

for package in libopenblas0-serial libopenblas0-openmp libopenblas64-0-pthread; do
    if [ ! -d "$package" ]; then
        apt-get download "$package"
        dpkg --extract "$package"_*.deb "$package"
    fi
    library=$(find "$PWD/$package" -name 'libopenblas*.so.0')
    echo "with $library"
    # Loaded first, it replaces the OpenBLAS of the same name, or comes before the one of another.
    LD_PRELOAD=$library timeout 600 "$build/${programs[0]}"
    LD_PRELOAD=$library OPENBLAS_NUM_THREADS=1 timeout 600 "$build/${programs[1]}"
done
