/* The peer: pySigLib's C backend, loaded from the library named in SIGLQ_PEER, if any. */
#include "peer.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

typedef int batch_fn(const double *values, double *signatures, uint64_t paths, uint64_t channels,
                     uint64_t points, uint64_t level, bool add_time, bool lead_lag, double end_time,
                     bool horner, int threads);

typedef struct peer_call {
    batch_fn *batch;
    size_t channels, level, paths, points;
    const double *values;
    double *signatures;
} peer_call;

static void call_peer(void *data)
{
    const peer_call *call = data;
    if (call->batch(call->values, call->signatures, call->paths, call->channels, call->points,
                    call->level, false, false, 1, true, 1) != 0) {
        fputs("the peer failed\n", stderr);
        exit(1);
    }
}

double peer_seconds(size_t channels, size_t level, size_t paths, size_t points,
                    const double *values, double *signatures)
{
    const char *path = getenv("SIGLQ_PEER");
    if (path == NULL || *path == '\0') {
        return 0;
    }
    void *library = dlopen(path, RTLD_NOW);
    void *symbol = library != NULL ? dlsym(library, "batch_signature_d") : NULL;
    if (symbol == NULL) {
        fprintf(stderr, "SIGLQ_PEER: %s\n", dlerror());
        exit(1);
    }
    peer_call call = {NULL, channels, level, paths, points, values, NULL};
    call.signatures = signatures;
    memcpy(&call.batch, &symbol, sizeof symbol);
    return best_seconds(call_peer, &call);
}
