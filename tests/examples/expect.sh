#!/bin/sh
# Runs a program, and looks for each pattern in what it prints. Usage: expect.sh PROGRAM PATTERN...
set -eu
output=$("$1")
echo "$output"
shift
for pattern in "$@"; do
    if ! echo "$output" | grep -Eq -- "$pattern"; then
        echo "no line matches: $pattern" >&2
        exit 1
    fi
done
