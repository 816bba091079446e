# Turns the tables under "## Flags" in docs/command.md into the rows of --help or, given the
# template of the manual page as a second file, into that page.
# Usage: awk -f flags.awk command.md [siglq.1.in]

# The text of a cell, without its marks and the targets of its links.
function plain(text,    link) {
    while (match(text, /\[[^][]*\]\([^)]*\)/)) {
        link = substr(text, RSTART + 1, RLENGTH - 1)
        sub(/\]\(.*/, "", link)
        text = substr(text, 1, RSTART - 1) link substr(text, RSTART + RLENGTH)
    }
    gsub(/[`*]/, "", text)
    return text
}

# Puts a backslash before each `mark`.
function escape(text, mark,    parts, count, i) {
    count = split(text, parts, mark)
    text = parts[1]
    for (i = 2; i <= count; i++) {
        text = text "\\" mark parts[i]
    }
    return text
}

# A flag and then its text, in a column that ends before the 80th character.
function wrap(flag, text,    lines, line, words, count, i) {
    line = "  " flag
    if (length(line) > 21) {
        lines = line "\\n"
        line = ""
    }
    line = sprintf("%-22s", line)
    count = split(text, words, " ")
    for (i = 1; i <= count; i++) {
        if (length(line) + length(words[i]) >= 79) {
            lines = lines line "\\n"
            line = sprintf("%22s", "")
        }
        line = line " " words[i]
    }
    return escape(lines line "\\n", "\"")
}

FNR != NR {
    printf "%s", ($0 == "@FLAGS@" ? manual : $0 "\n")
    next
}

/^## / {
    in_flags = ($0 == "## Flags")
}

in_flags && /^### / {
    help = help "{NULL, \"\\n" substr($0, 5) ":\\n\"},\n"
    manual = manual ".SS " substr($0, 5) "\n"
}

in_flags && /^\| `--/ {
    split(substr($0, 3, length($0) - 4), cells, / \| /)
    flag = plain(cells[1])
    text = plain(cells[2])
    split(flag, name, " ")
    help = help "{\"" name[1] "\", \"" wrap(flag, text) "\"},\n"
    manual = manual ".TP\n.B " escape(flag, "-") "\n" escape(text, "-") "\n"
}

END {
    if (FNR == NR) {
        printf "%s", help
    }
}
