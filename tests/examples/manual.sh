#!/bin/bash
# Follows the tutorial and the recipes as a reader would, and checks the figures that they show.
# Usage: manual.sh SIGLQ LIVE SOURCE_FOLDER
set -euo pipefail
root=$(realpath "$3")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$(realpath "$1")" "$work/siglq"
ln -s "$(realpath "$2")" "$work/live"
ln -s "$root/examples" "$work/examples"
cd "$work"

# An lq block is a file to save, if its name and a colon come before it, or else lines of the recipe
# that was last linked. Commands are sh blocks, and console lines after a prompt. The other console
# lines are output.
awk '/^```/ { kind = substr($0, 4); next }
    kind == "" && match($0, /`[a-z]+\.(lq|json)`:/) { file = substr($0, RSTART + 1, RLENGTH - 3) }
    kind == "" && match($0, /examples\/recipes\/[a-z-]+\.lq/) { file = substr($0, RSTART, RLENGTH) }
    kind == "lq" && file ~ /^examples/ { print file, $0 > "quoted"; next }
    kind == "lq" || kind == "json" { print > file; next }
    kind == "sh" || continued || (kind == "console" && sub(/^\$ /, "")) {
        continued = /[\\|]$/
        if ($1 != "cc") print > "commands"
        next
    }
    kind == "console" { print > "shown" }' "$root/docs/tutorial.md" "$root/docs/recipes.md"
while read -r file line; do
    sed 's/^ *//' "$file" | grep -qxF -- "$line" || { echo "not in $file: $line" && exit 1; }
done <quoted
PATH=$work:$PATH bash -e commands | tee printed

# A fit under limits stops near its optimum, at a point that depends on the processor's rounding. So
# each line that is shown must be printed with the same words, and numbers within 1%.
test -s shown
awk 'NR == FNR { printed[NR] = $0; next }
    {
        found = 0
        for (line in printed) {
            same = split(printed[line], words) == NF
            for (i = 1; same && i <= NF; i++) {
                same = words[i] == $i || ($i + 0 != 0 && (words[i] / $i - 1) ^ 2 <= 1e-4)
            }
            found += same
        }
        if (!found) { print "not printed: " $0; missing = 1 }
    }
    END { exit missing }' printed shown
grep -q '<svg' order.svg
