#!/bin/bash
# The examples and the command of a release, built as they were then, print on this library what that
# release's tests asked of them. Usage: programs.sh RELEASE LIBRARY SOURCE_FOLDER [command], where the
# last word says that the command's dependencies are installed.
set -euo pipefail
release=$1
library=$(realpath "$2")
# shellcheck source=tests/abi/release.sh
. "$(dirname "$0")/release.sh"
unpack_release "$release" "$3"

# A linker takes only names and versions from a library, so empty functions stand in for the old one.
mkdir old new
sed -n 's/^ *\(siglq_[a-z_]*\);$/void \1(void) {}/p' lib/siglq.map |
    ${CC:-cc} -shared -fPIC -x c - -Wl,-soname,libsiglq.so.1,--version-script=lib/siglq.map -o old/libsiglq.so
ln -s "$library" new/libsiglq.so.1
export LD_LIBRARY_PATH=$PWD/new${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

# Usage: build COMPILER PROGRAM ARGUMENT...
build() {
    $1 -I include "${@:3}" -L old -lsiglq -lm -o "$2"
    nm --dynamic --undefined-only "$2" | grep -F @SIGLQ_1.0.0 >/dev/null
}

# Each line is a name and its patterns, from the table of that release's tests.
sed -n "/^ *'[a-z_]*': \[/ { s/': \['\|', '/\t/g; s/^ *'\|'\],$//g; p }" tests/examples/meson.build >expected
[ "$(wc -l <expected)" -ge 9 ]
while IFS=$'\t' read -r -a line; do
    name=${line[0]}
    if [ -e "examples/$name.c" ]; then
        build "${CC:-cc}" "$name" "examples/$name.c"
    else
        build "${CXX:-c++}" "$name" -std=c++17 "examples/$name.cpp"
    fi
    tests/examples/expect.sh "./$name" "${line[@]:1}"
done <expected

[ $# -gt 3 ] || exit 0
read -r -a flags < <(pkg-config --cflags --libs jansson openblas)
build "${CC:-cc}" live examples/live.c
if [ "$release" = 1.0.0 ]; then
    build "${CC:-cc}" siglq -D_GNU_SOURCE -I examples/cli examples/cli/*.c examples/cli/*/*.c "${flags[@]}" -lcsv
    tests/examples/tutorial.sh siglq live .
    exit
fi

# The tutorial of 1.1.0 shows fits under limits, which are searches and may end elsewhere. So its
# command makes one exact fit, and takes an order from the fit to the ticks.
build "${CC:-cc}" siglq -D_GNU_SOURCE -I tools tools/*.c tools/*/*.c "${flags[@]}" -lcsv
series=(--series tests/cases/signal-series.csv --columns price --window 20)
./siglq solve tests/cases/tracking.json "${series[@]}" --feedback --control-level 3 | grep '^Cost  *0\.157478258'
./siglq solve tests/cases/order.json "${series[@]}" --feedback --control-level 2 --holdout 0.3 \
    --out order.control --plot order.svg | grep -E '^Final state +(-?0|.*e-1[0-9]) +mean of inventory'
./siglq backtest tests/cases/order.json order.control "${series[@]}" --trajectories runs.csv --json | grep '"cost"'
grep -q '<svg' order.svg
[ "$(wc -l <runs.csv)" -eq 2101 ]
./live order.control <<<'0 100 1 0' | grep '^at 0: '
