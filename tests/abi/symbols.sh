#!/bin/bash
# The library exports what its headers declare, each with a version; keeps no variable; and calls
# nothing that a guest must not. Usage: symbols.sh LIBRARY SOURCE_FOLDER
set -euo pipefail
library=$1
root=$2

declared=$(cat "$root"/include/siglq/*.h | grep -oP '^SIGLQ_API .*?\Ksiglq_\w+(?=\()' | sort)
diff <(echo "$declared") <(nm --dynamic --defined-only "$library" |
    awk '$2 != "A" { sub(/@@SIGLQ_[0-9.]+$/, "@", $3); print $3 }' | sed 's/^[^@]*$/& has no version/; s/@$//' | sort)
diff <(echo "$declared") <(grep -oP 'siglq_\w+(?=;)' "$root/lib/siglq.map" | sort)

forbidden='cblas_.*|openblas_.*|gsl_set_.*|gsl_.*alloc|MPI_.*|json_.*|(__)?v?f?printf(_chk)?|f?puts|putchar|perror'
forbidden+='|abort|_?exit|__assert_fail|signal|sigaction|setlocale|strtod|s?rand|(set|put)env|atexit|(m|re)alloc'
if nm --dynamic --undefined-only --without-symbol-versions --just-symbols "$library" | grep -Ex "$forbidden"; then
    echo "the library must not call these" >&2
    exit 1
fi

# Tables of addresses are in .data.rel.ro. The rest is what the compiler's runtime keeps.
if nm --format sysv "$library" | grep -E '\|\.t?(bss|data)$' |
    grep -Ev '^(completed\.0|__dso_handle|__TMC_END__|__cpu_(model|features2)|__bss_start|_edata|_end) '; then
    echo "the library must have no global variable" >&2
    exit 1
fi
