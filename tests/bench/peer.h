/* The peer: pySigLib's C backend, loaded from the library named in SIGLQ_PEER, if any. */
#ifndef PEER_H
#define PEER_H

#include <stddef.h>

/* The peer's best time for the signatures of `paths` paths of `points` points on one thread, which
 * it writes to `signatures`; or 0 without a peer. */
double peer_seconds(size_t channels, size_t level, size_t paths, size_t points,
                    const double *values, double *signatures);

#endif
