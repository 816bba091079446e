#!/bin/bash
# Follows docs/tutorial.md as a reader would, and checks the figures that it shows.
# Usage: tutorial.sh SIGLQ LIVE SOURCE_FOLDER
set -euo pipefail
page=$(realpath "$3/docs/tutorial.md")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$(realpath "$1")" "$work/siglq"
ln -s "$(realpath "$2")" "$work/live"
cd "$work"

awk '/^```/ { inside = $0 == "```json"; next } inside' "$page" >order.json
# Commands are sh blocks, and console lines after a prompt. The other console lines are output.
awk '/^```/ { kind = substr($0, 4); next }
    kind == "sh" || continued || (kind == "console" && sub(/^\$ /, "")) {
        continued = /\\$/
        if ($1 != "cc") print > "commands"
        next
    }
    kind == "console" && $1 != "Seconds" { print > "shown" }' "$page"
PATH=$work:$PATH bash -e commands >printed

# The last digits may differ between processors.
shorten() {
    sed -E 's/(\.[0-9]{5})[0-9]+/\1/g; s/ +/ /g' "$1"
}
test -s shown
if shorten shown | grep -vFxf <(shorten printed); then
    cat printed
    exit 1
fi
grep -q '<svg' order.svg
