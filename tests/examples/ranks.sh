#!/bin/sh
# 1, 2 and 3 ranks agree with a single process to 1e-10 in cost. Usage: ranks.sh MPIRUN PROGRAM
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
        $1 == "paths" { paths[p++] = $2 }
        $1 == "cost" { cost[c++] = $2 }
        END {
            difference = cost[1] / cost[0] - 1
            print ranks " ranks: relative difference " difference
            exit !(c == 2 && seen == ranks && paths[0] == paths[1] && difference ^ 2 <= 1e-20)
        }'
done
