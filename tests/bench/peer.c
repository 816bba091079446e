/* The peer: pySigLib's C backend, loaded from the library named in SIGLQ_PEER, if any. */
#include "peer.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

typedef int signature_fn(const double *values, double *signatures, uint64_t paths,
                         uint64_t channels, uint64_t points, uint64_t level, bool add_time,
                         bool lead_lag, double end_time, bool horner, bool leading_one, int threads,
                         const double *correction, uint64_t correction_length, uint64_t path_pitch,
                         uint64_t step_pitch, int method, uint64_t split);

static signature_fn *peer;

bool load_peer(void)
{
    const char *path = getenv("SIGLQ_PEER");
    if (path == NULL || *path == '\0') {
        return false;
    }
    void *library = dlopen(path, RTLD_NOW);
    void *symbol = library != NULL ? dlsym(library, "signature_d") : NULL;
    if (symbol == NULL) {
        fprintf(stderr, "SIGLQ_PEER: %s\n", dlerror());
        exit(1);
    }
    memcpy(&peer, &symbol, sizeof symbol);
    return true;
}

void run_peer(size_t channels, size_t level, size_t paths, size_t points, const double *values,
              double *signatures)
{
    if (peer(values, signatures, paths, channels, points, level, false, false, 1, true, true, 1,
             NULL, 0, 0, 0, 0, 0) != 0) {
        fputs("the peer failed\n", stderr);
        exit(1);
    }
}

typedef struct peer_call {
    size_t channels, level, paths, points;
    const double *values;
    double *signatures;
} peer_call;

static void call_peer(void *data)
{
    const peer_call *call = data;
    run_peer(call->channels, call->level, call->paths, call->points, call->values,
             call->signatures);
}

double peer_seconds(size_t channels, size_t level, size_t paths, size_t points,
                    const double *values, double *signatures)
{
    peer_call call = {channels, level, paths, points, values, NULL};
    call.signatures = signatures;
    return load_peer() ? best_seconds(call_peer, &call) : 0;
}
