/* A count of rows of some kind, and the line of the first. */
#ifndef CLI_CSV_TALLY_H
#define CLI_CSV_TALLY_H

#include <stddef.h>

struct tally {
    size_t count;
    size_t line;
};

static inline void tally_add(struct tally *tally, size_t line)
{
    if (tally->count++ == 0) {
        tally->line = line;
    }
}

#endif
