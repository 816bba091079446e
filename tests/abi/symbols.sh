#!/bin/bash
# The library exports what its headers declare, each with a version; guards each way in; keeps no
# variable of its own; and calls nothing that a guest must not. Usage: symbols.sh LIBRARY SOURCE_FOLDER
set -euo pipefail
library=$1
root=$2

declared=$(cat "$root"/include/siglq/*.h | grep -oP '^SIGLQ_API .*?\Ksiglq_\w+(?=\()' | sort)
diff <(echo "$declared") <(nm --dynamic --defined-only "$library" |
    awk '$2 != "A" { sub(/@@SIGLQ_[0-9.]+$/, "@", $3); print $3 }' | sed 's/^[^@]*$/& has no version/; s/@$//' | sort)
diff <(echo "$declared") <(grep -oP 'siglq_\w+(?=;)' "$root/lib/siglq.map" | sort)

# The body of each function that returns a status starts with SLQ_ENTER().
diff <(cat "$root"/include/siglq/*.h | tr '\n' ' ' | grep -oP 'SIGLQ_API siglq_status\s+\Ksiglq_\w+' | sort) \
    <(cat "$root"/lib/*/*.c | tr '\n' ' ' | grep -oP 'siglq_status\s+\Ksiglq_\w+(?=\([^;{]*\{\s+SLQ_ENTER\(\);)' | sort) ||
    { echo "these must start with SLQ_ENTER()" >&2 && exit 1; }

# Only core/openblas.c knows which library a BLAS name leads to.
if grep -rnE '\bcblas_\w+\(' "$root/lib"; then
    echo "BLAS must be called through core/openblas.h" >&2
    exit 1
fi

forbidden='openblas_set_.*|gsl_set_.*|gsl_.*alloc|MPI_.*|json_.*|(__)?v?f?printf(_chk)?|f?puts|putchar|perror'
forbidden+='|abort|_?exit|__assert_fail|signal|sigaction|setlocale|strtod|s?rand|(set|put)env|atexit|(m|re)alloc'
if nm --dynamic --undefined-only --without-symbol-versions --just-symbols "$library" | grep -Ex "$forbidden"; then
    echo "the library must not call these" >&2
    exit 1
fi

# Tables of addresses are in .data.rel.ro. The rest is what the compiler's runtime keeps, and the
# state of core/openblas.c.
if nm --format sysv "$library" | grep -E '\|\.t?(bss|data)$' |
    grep -Ev '^(openblas|fork_depth|completed\.0|__dso_handle|__TMC_END__|__cpu_(model|features2)|__bss_start|_edata|_end) '; then
    echo "the library must have no global variable" >&2
    exit 1
fi
