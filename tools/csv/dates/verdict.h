/* Telling from all of a table's dates whether its oldest or its newest row comes first. */
#ifndef CLI_CSV_VERDICT_H
#define CLI_CSV_VERDICT_H

#include "csv/dates/timeline.h"

/* What the dates turned out to say. */
struct verdict {
    const struct reading *reading; /* NULL without dates. */
    bool newest_first;
    size_t disorder_line; /* The first on which the dates change direction, or 0. */
    bool ambiguous;       /* Another order runs the same way, but gives other times. */
};

/* Refuses dates that fit no order or could run either way, and warns if they are absent or fall. */
bool verdict_reach(const struct timeline *timeline, struct verdict *verdict);

#endif
