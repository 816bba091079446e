/* Signatures on the vector kernels, in a workspace that the context keeps from one call to the
 * next. Making its tables, and touching their fresh pages, can take far longer than a signature.
 * What a context has kept changes no result. */
#ifndef SLQ_SIGNATURE_WORKSPACE_H
#define SLQ_SIGNATURE_WORKSPACE_H

#include "signature/batch.h"

/* Checks the times as it goes. A value that is not finite shows as SIGLQ_NUMERICAL_ERROR. If the
 * memory limit is too low, it returns SIGLQ_OVER_LIMIT at once, and sets no message. The shape has
 * 2 letters or more, and level 1 or more. The context is the user's own, and no copy of it. */
siglq_status slq_workspace_run(siglq_context *context, const slq_batch *batch);

#endif
