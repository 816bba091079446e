#!/bin/sh
# Each public header compiles alone, as C and as C++. Usage: headers.sh SOURCE_FOLDER
set -eu
flags="-fsyntax-only -Wall -Wextra -Wpedantic -Werror -I include"
cd "$1"
# shellcheck disable=SC2086 # lists of words
for header in include/siglq/*; do
    if [ "${header##*.}" = h ]; then
        echo "#include <siglq/${header##*/}>" | ${CC:-cc} $flags -std=c99 -x c -
        echo "#include <siglq/${header##*/}>" | ${CXX:-c++} $flags -std=c++11 -x c++ -
    else
        echo "#include <siglq/${header##*/}>" | ${CXX:-c++} $flags -std=c++17 -x c++ -
    fi
done
