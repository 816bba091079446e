# shellcheck shell=bash
# Moves to a temporary folder with the sources of a release. They come from the git history, so
# without it the test is skipped. Usage: unpack_release RELEASE SOURCE_FOLDER
unpack_release() {
    local -A commits=([1.0.0]=25b25bc66bda112912430293f8e652c3de6c8fe5 [1.1.0]=54a76586f6d0121b9ebbd40650bce6d640575dda)
    if ! git -C "$2" cat-file -e "${commits[$1]}:lib/siglq.map" 2>/dev/null; then
        echo "skipped: the history does not reach back to $1"
        exit 77
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    git -C "$2" archive "${commits[$1]}" | tar -x -C "$work"
    cd "$work" || exit
}
