/* What the system allows this process. Each limit is in bytes or cores, or SIZE_MAX for none. */
#ifndef SLQ_CORE_PROCESS_H
#define SLQ_CORE_PROCESS_H

#include <stddef.h>
#include <stdint.h>

/* The lesser of `ulimit -v` and `ulimit -d`, which count memory once it is mapped. */
size_t slq_address_limit(void);

typedef enum slq_resource {
    SLQ_MEMORY,
    SLQ_CORES /* a quota of processor time, rounded up */
} slq_resource;

/* The least limit of the control groups that the file `list` names, and of the groups above them.
 * Their hierarchies are mounted in the folder `mounts`. */
size_t slq_group_limit(slq_resource resource, const char *list, const char *mounts);

/* The least of those and the physical memory. */
size_t slq_process_memory(void);

/* The processors that this thread may run on, within the quota of its control groups. */
size_t slq_process_cores(void);

#endif
