#!/bin/sh
# 1, 2 and 3 ranks reach the objective of a single process: to 1e-10, and under limits to 1%.
# Usage: ranks.sh MPIRUN PROGRAM
set -eu
# Open MPI: root may run it, ranks may share a core, and they talk through this machine's memory.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_btl=^tcp,openib,ofi OMPI_MCA_pml=ob1
export OPENBLAS_NUM_THREADS=1

alone=$("$2" --alone)
for ranks in 1 2 3; do
    shared=$("$1" -n $ranks "$2")
    printf '%s\n' "$alone" "$shared" | awk -v ranks=$ranks '
        $1 == "ranks" { seen = $2 + 0 }
        $2 == "paths" && !($1 in paths) { paths[$1] = $3; objective[$1] = $5; next }
        $2 == "paths" {
            difference = $5 / objective[$1] - 1
            print ranks " ranks, " $1 ": relative difference " difference
            agreed += $3 == paths[$1] && difference ^ 2 <= ($1 == "exact" ? 1e-20 : 1e-4)
        }
        END {
            exit !(agreed == 2 && seen == ranks)
        }'
done
