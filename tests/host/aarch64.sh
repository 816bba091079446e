#!/bin/bash
# Cross-compiles the library for aarch64 with warnings as errors, and runs some quick tests under
# qemu. Debian's arm64 packages are unpacked into a folder, through package lists of its own, so the
# machine's are left as they are. It needs qemu-user and gcc-VERSION-aarch64-linux-gnu.
# Usage: aarch64.sh WORK_FOLDER
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
version=$(gcc -dumpversion)
mkdir -p "$1"
cd "$1"
sysroot=$PWD/sysroot
libraries=$sysroot/usr/lib/aarch64-linux-gnu

if [ ! -d sysroot ]; then
    rm -rf apt unpacked
    mkdir -p apt/lists/partial apt/cache/archives/partial
    touch apt/status
    echo '#clear APT::Update;' >apt/no-hooks.conf
    apt=(apt-get -qq -c apt/no-hooks.conf -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
        -o "Dir::State=$PWD/apt" -o "Dir::State::status=$PWD/apt/status" -o "Dir::Cache=$PWD/apt/cache")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends \
        libc6-dev libgsl-dev libopenblas-pthread-dev librandom123-dev libjansson-dev check
    for package in apt/cache/archives/*.deb; do
        dpkg --extract "$package" unpacked
    done
    # An absolute link would lead out of the folder.
    find unpacked -type l -lname '/*' -printf '%l %p\n' | while read -r target link; do
        ln -sfn "$sysroot$target" "$link"
    done
    mv unpacked sysroot
    rm -rf apt
fi

cat >cross.ini <<END
[binaries]
c = ['aarch64-linux-gnu-gcc-$version', '--sysroot=$sysroot']
ar = 'aarch64-linux-gnu-ar'
strip = 'aarch64-linux-gnu-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '$sysroot']

[properties]
sys_root = '$sysroot'
pkg_config_libdir = ['$libraries/openblas-pthread/pkgconfig', '$libraries/pkgconfig']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
rm -rf build
meson setup build "$root" --cross-file cross.ini --werror -Ddefault_library=shared \
    -Dcommand=disabled -Dexamples=disabled -Dmpi=disabled
# Every kind of work and the floating-point modes, every function, and the saved form and its ticks.
OPENBLAS_NUM_THREADS=1 meson test -C build --print-errorlogs host/modes host/nulls control/saving
