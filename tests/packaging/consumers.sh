#!/bin/bash
# Takes the committed library each way that users do, outside the checkout, and runs the README's
# first program against it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

solves() {
    "${@:2}" | grep -E 'cost 0\.402., which is 0\.0.% above|452\.302579'
    echo "ok: $1"
}

needs() {
    readelf --dynamic "$1" | grep -F "[$2" >/dev/null
}

lacks() {
    if needs "$@"; then
        echo "$1 must not link $2" >&2
        return 1
    fi
}

awk '/^```/ && inside { exit } inside; /^```c$/ { inside = 1 }' "$root/README.md" >first.c
diff first.c "$root/examples/first.c"

git -c safe.directory='*' clone --quiet "$root" origin
meson setup origin-build origin -Dauto_features=disabled
meson dist -C origin-build --no-tests
mkdir source
tar -xf origin-build/meson-dist/siglq-*.tar.xz -C source --strip-components 1
# Unoptimised, since the other steps compile these sources as users do.
meson setup build source --prefix "$work/prefix" --libdir lib -Dcommand=enabled -Dauto_features=disabled \
    -Dbuildtype=plain
meson install -C build
cp source/tests/cases/paper-brownian.json .
rm -rf build source origin-build
solves "the command, from the tarball" prefix/bin/siglq solve paper-brownian.json --tolerance 1e-8
test -s prefix/share/man/man1/siglq.1

export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
read -ra flags <<<"$(pkg-config --cflags --libs siglq)"
cc -std=c11 -Wall -Wextra -Werror first.c "${flags[@]}" -o shared
needs shared libsiglq.so.1
solves "pkg-config, shared" env LD_LIBRARY_PATH=prefix/lib ./shared
read -ra flags <<<"$(pkg-config --static --cflags --libs siglq)"
cc -static first.c "${flags[@]}" -o static
lacks static lib
solves "pkg-config, static" ./static
cc -static "$root/tests/packaging/forks.c" "${flags[@]}" -o forks
OPENBLAS_NUM_THREADS=2 timeout 120 ./forks
echo "ok: forks of a static program"
for other in libgslcblas libjansson libcsv libmpi; do
    lacks prefix/lib/libsiglq.so $other
done
unset PKG_CONFIG_PATH

mv prefix moved
mkdir cmake
cp first.c "$root/examples/wrapper.cpp" "$root/tests/packaging/CMakeLists.txt" cmake
cmake -S cmake -B cmake/build -DCMAKE_PREFIX_PATH="$work/moved"
cmake --build cmake/build
solves "CMake, shared" cmake/build/shared
lacks cmake/build/static libsiglq
solves "CMake, static" cmake/build/static
cmake/build/wrapper | grep -F 'holdout cost 0.20'

mkdir -p parent/subprojects
cp first.c parent
cat >parent/subprojects/siglq.wrap <<END
[wrap-git]
url = file://$work/origin
revision = HEAD

[provide]
dependency_names = siglq
END
cat >parent/meson.build <<END
project('parent', 'c')
executable('first', 'first.c', dependencies: dependency('siglq', version: '>= 1.0'))
END
meson setup parent/build parent --force-fallback-for siglq
meson compile -C parent/build
if grep -Ei '(jansson|csv|iconv|check|mpi) (for c )?found:' parent/build/meson-logs/meson-log.txt; then
    echo "the library alone must not look for these" >&2
    exit 1
fi
solves "Meson subproject" parent/build/first
