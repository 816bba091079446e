/* The peer: pySigLib's C backend, loaded from the library named in SIGLQ_PEER, if any. */
#include "peer.h"

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int signature_fn(const double *values, double *signatures, uint64_t paths,
                         uint64_t channels, uint64_t points, uint64_t level, bool add_time,
                         bool lead_lag, double end_time, bool horner, bool leading_one, int threads,
                         const double *correction, uint64_t correction_length, uint64_t path_pitch,
                         uint64_t step_pitch, int method, uint64_t split);

/* The same in earlier releases. */
typedef int batch_fn(const double *values, double *signatures, uint64_t paths, uint64_t channels,
                     uint64_t points, uint64_t level, bool add_time, bool lead_lag, double end_time,
                     bool horner, int threads);

static signature_fn *peer;
static batch_fn *earlier_peer;

bool load_peer(void)
{
    const char *path = getenv("SIGLQ_PEER");
    if (path == NULL || *path == '\0') {
        return false;
    }
    void *library = dlopen(path, RTLD_NOW);
    /* Earlier releases also have a signature_d, with other arguments. */
    void *earlier = library != NULL ? dlsym(library, "batch_signature_d") : NULL;
    void *current = library != NULL && earlier == NULL ? dlsym(library, "signature_d") : NULL;
    if (earlier == NULL && current == NULL) {
        fprintf(stderr, "SIGLQ_PEER: %s\n", dlerror());
        exit(1);
    }
    memcpy(&earlier_peer, &earlier, sizeof earlier);
    memcpy(&peer, &current, sizeof current);
    return true;
}

void run_peer(size_t channels, size_t level, size_t paths, size_t points, const double *values,
              double *signatures)
{
    const int status = earlier_peer != NULL
                           ? earlier_peer(values, signatures, paths, channels, points, level, false,
                                          false, 1, true, 1)
                           : peer(values, signatures, paths, channels, points, level, false, false,
                                  1, true, true, 1, NULL, 0, 0, 0, 0, 0);
    if (status != 0) {
        fputs("the peer failed\n", stderr);
        exit(1);
    }
}
