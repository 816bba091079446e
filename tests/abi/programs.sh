#!/bin/bash
# The examples and the command of 1.0.0, built as they were then, print on this library what that
# release's tests asked of them. Their sources come from the git history, so without it the test is
# skipped. Usage: programs.sh LIBRARY SOURCE_FOLDER [command], where the last word says that the
# command's dependencies are installed.
set -euo pipefail
release=25b25bc66bda112912430293f8e652c3de6c8fe5
library=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if ! git -C "$2" cat-file -e "$release:lib/siglq.map" 2>/dev/null; then
    echo "skipped: the history does not reach back to 1.0.0"
    exit 77
fi
git -C "$2" archive "$release" docs/tutorial.md examples include lib/siglq.map tests/examples | tar -x -C "$work"
cd "$work"

# A linker takes only names and versions from a library, so empty functions stand in for 1.0.0's.
mkdir old new
sed -n 's/^ *\(siglq_[a-z_]*\);$/void \1(void) {}/p' lib/siglq.map |
    ${CC:-cc} -shared -fPIC -x c - -Wl,-soname,libsiglq.so.1,--version-script=lib/siglq.map -o old/libsiglq.so
ln -s "$library" new/libsiglq.so.1
export LD_LIBRARY_PATH=$work/new${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

# Usage: build COMPILER PROGRAM ARGUMENT...
build() {
    $1 -I include "${@:3}" -L old -lsiglq -lm -o "$2"
    versions=$(nm --dynamic --undefined-only "$2" | sed -n 's/.* siglq_[a-z_]*//p' | sort -u)
    [ "$versions" = @SIGLQ_1.0.0 ] || { echo "$2 binds the versions: $versions" >&2 && exit 1; }
}

# Each line is a name and its patterns, from the table of that release's tests.
sed -n "/^ *'[a-z_]*': \[/ { s/': \['\|', '/\t/g; s/^ *'\|'\],$//g; p }" tests/examples/meson.build >expected
[ "$(wc -l <expected)" -eq 9 ]
while IFS=$'\t' read -r -a line; do
    name=${line[0]}
    if [ -e "examples/$name.c" ]; then
        build "${CC:-cc}" "$name" "examples/$name.c"
    else
        build "${CXX:-c++}" "$name" -std=c++17 "examples/$name.cpp"
    fi
    tests/examples/expect.sh "./$name" "${line[@]:1}"
done <expected

if [ $# -gt 2 ]; then
    read -r -a flags < <(pkg-config --cflags --libs jansson openblas)
    build "${CC:-cc}" siglq -D_GNU_SOURCE -I examples/cli examples/cli/*.c examples/cli/*/*.c "${flags[@]}" -lcsv
    build "${CC:-cc}" live examples/live.c
    tests/examples/tutorial.sh siglq live .
fi
