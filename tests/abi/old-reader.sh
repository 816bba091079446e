#!/bin/bash
# The reader of 1.1.0 opens a control of today if that release runs it rightly, and otherwise refuses
# it as newer. Usage: old-reader.sh SIGLQ SOURCE_FOLDER
set -euo pipefail
siglq=$(realpath "$1")
root=$(realpath "$2")
# shellcheck source=tests/abi/release.sh
. "$(dirname "$0")/release.sh"
unpack_release 1.1.0 "$root"

cat >reader.c <<'END'
#include <stdio.h>
#include <stdlib.h>
#include "control/handle.h"
int main(int count, char **words)
{
    siglq_context context = {.memory_limit = 1 << 30};
    siglq_control *control;
    const siglq_status status = siglq_control_load_file(&context, words[1], &control);
    puts(status == SIGLQ_OK ? "opened" : status == SIGLQ_NEWER_FORMAT ? context.message : "damaged");
}
END
read -r -a flags < <(pkg-config --cflags openblas)
${CC:-cc} -D_DEFAULT_SOURCE -I include -I lib "${flags[@]}" -ffunction-sections -Wl,--gc-sections reader.c \
    lib/core/{arena,check,context,file,limit,status}.c lib/control/{control,file,format,getters,sections}.c \
    lib/feature/{features,transform}.c lib/words/words.c -lm -o reader

# Usage: expect ANSWER CONTROL
expect() {
    ./reader "$2" | tee /dev/stderr | grep -q "$1"
}

# Usage: fit ANSWER STATEMENTS FLAG..., where the statements go on from a small problem.
fit() {
    printf '%s\n' 'horizon 1' 'noise price' 'state stock' 'control rate' 'd(stock) = rate * dt' \
        'cost running = (rate^2 + (stock - 1)^2) * dt' "$2" >problem.lq
    "$siglq" solve problem.lq --series "$root/tests/cases/signal-series.csv" --window 10 --feedback \
        --control-level 1 --out control "${@:3}" >/dev/null
    expect "$1" control
}

expect 'section, INPT' "$root/tests/fixtures/control-format-2-extras.siglq"
fit opened 'settle start'
grep -q 'coln.*price.*labl.*price' <(tr -dc '[:print:]' <control)
fit opened 'limit -1 <= rate <= 1'
fit 'section, INPT' 'input signal'
fit 'section, SEAS' '' --season 5x2
fit 'section, SQSH' '' --squash
fit 'section, VALU' 'cost cash = rate * price * dt'
fit 'section, WIDE' 'cost spread = 0.1 * abs(rate) * dt'
fit 'section, CARY' 'carry stock'
fit 'section, FACE' 'limit rate + stock <= 0.5'
