/* Who may use a file. */
#ifndef SLQ_CORE_PERMISSIONS_H
#define SLQ_CORE_PERMISSIONS_H

#include <sys/stat.h>

/* Gives the open `file` the owner, the mode and the access control list of the file `path`, whose
 * status is `old`. Returns 0 or an errno. */
int slq_copy_permissions(const char *path, const struct stat *old, int file);

#endif
