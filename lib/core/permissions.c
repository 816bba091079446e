/* Passes the permissions of a file on to the one that replaces it.
 *
 * Only root may give a file away, but any member of a group may give it to that group. If the group
 * must change, the new one gains no right that others lacked. */
#include "core/permissions.h"

#include <errno.h>
#include <linux/limits.h>
#include <stdbool.h>
#include <sys/xattr.h>
#include <unistd.h>

/* Linux keeps a POSIX list in this attribute: a version, and then entries of a tag, the rights and
 * an identifier, all little-endian. */
#define LIST "system.posix_acl_access"

enum {
    FIRST_ENTRY = 4,
    ENTRY_SIZE = 8,
    RIGHTS_AT = 2,
    OWNING_GROUP = 4 /* a tag */
};

static void limit_group(unsigned char *list, size_t size, mode_t rights)
{
    for (size_t at = FIRST_ENTRY; at + ENTRY_SIZE <= size; at += ENTRY_SIZE) {
        if (list[at] == OWNING_GROUP) {
            list[at + RIGHTS_AT] &= (unsigned char)rights;
        }
    }
}

int slq_copy_permissions(const char *path, const struct stat *old, int file)
{
    const bool same_group =
        fchown(file, old->st_uid, old->st_gid) == 0 || fchown(file, (uid_t)-1, old->st_gid) == 0;
    const mode_t group_rights = same_group ? 07 : old->st_mode & 07;
    unsigned char list[XATTR_SIZE_MAX];
    const ssize_t size = getxattr(path, LIST, list, sizeof list);
    if (size > 0) {
        /* A list sets the mode too. The mode alone would give the group the list's mask. */
        limit_group(list, (size_t)size, group_rights);
        return fsetxattr(file, LIST, list, (size_t)size, 0) == 0 ? 0 : errno;
    }
    /* The folder may have handed a list down. Not every file system has lists, or modes. */
    fremovexattr(file, LIST);
    fchmod(file, old->st_mode & (0707 | group_rights << 3));
    return 0;
}
