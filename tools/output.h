/* Output files: checking them before the work, and writing them whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <siglq/control.h>

#include "options.h"

/* Refuses an output that cannot be written, or would replace an input or another output. */
bool output_check(struct session *session, const struct options *options);

/* Replaces the file `path` by the text that `print` writes to a stream, if it returns true. */
bool output_print(struct session *session, const char *path, bool (*print)(FILE *, void *),
                  void *data);

bool output_save_control(struct session *session, const char *path, const siglq_control *control);

#endif
