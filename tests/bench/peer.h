/* The peer: pySigLib's C backend, loaded from the library named in SIGLQ_PEER, if any. */
#ifndef PEER_H
#define PEER_H

#include <stdbool.h>
#include <stddef.h>

/* Loads the peer. False if none is named. */
bool load_peer(void);

/* The signatures of `paths` paths of `points` points, by a loaded peer on one thread. */
void run_peer(size_t channels, size_t level, size_t paths, size_t points, const double *values,
              double *signatures);

#endif
