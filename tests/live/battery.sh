#!/bin/bash
# Kills the battery's program in mid-run, and checks that it goes on as if nothing had happened.
# Usage: battery.sh SIGLQ BATTERY CASES
set -euo pipefail
siglq=$(realpath "$1")
battery=$(realpath "$2")
cases=$(realpath "$3")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

awk 'BEGIN {
    print "price"
    for (hour = 0; hour <= 24 * 30; hour++) print 40 - 20 * sin(hour * 0.2618) + 9 * sin(hour * hour)
}' >prices.csv
for level in 1 2; do
    "$siglq" solve "$cases/storage.lq" --series prices.csv --window 24 --lookback 24 --season 24x2 \
        --squash --feedback --control-level $level --out $level.control >/dev/null
done

# The feed starts at 05:00, and hour 130 never comes.
awk 'NR > 6 && NR < 200 && NR != 132 { print NR - 2, $1, 2 + sin(NR) }' prices.csv >ticks
"$battery" 1.control 1.snapshot <ticks >1.unbroken
"$battery" 2.control 2.snapshot <ticks >2.unbroken
awk '$1 < 72 && $2 != 0 { exit 1 }' 1.unbroken
test "$(awk '$2 > 0 && $2 < 1' 1.unbroken | wc -l)" -gt 5
test "$(awk '/missed/ { print $1 }' 1.unbroken)" = 131

# Runs the control $1 on ticks $2 to $3. It is killed as soon as it has answered the
# last, so that it may or may not have saved it. The next one is given that tick again.
run_and_kill() {
    mkfifo input output
    "$battery" "$1" snapshot <input >output 2>>errors &
    local process=$! last
    last=$(awk -v n="$3" 'NR == n { print $1 }' ticks)
    exec 3>input 4<output
    sed -n "$2,$3p" ticks >&3
    while read -r line <&4; do
        echo "$line"
        [ "${line%% *}" != "$last" ] || break
    done
    kill -KILL $process
    wait $process 2>/dev/null || true
    exec 3>&- 4<&-
    rm input output
}
{
    run_and_kill 1.control 1 30
    run_and_kill 1.control 30 81
    run_and_kill 1.control 81 92
    run_and_kill 1.control 92 150
} | uniq | diff - <(head -n 150 1.unbroken)

# Another control takes over at hour 156.
sed -n '150,$p' ticks | "$battery" 2.control snapshot 2>>errors | awk '$1 >= 156' |
    diff - <(awk '$1 >= 156' 2.unbroken)
if grep -v 'times must increase' errors; then
    exit 1
fi

truncate -s -1 snapshot
if "$battery" 2.control snapshot </dev/null 2>errors; then
    exit 1
fi
grep -q 'the snapshot is damaged' errors
