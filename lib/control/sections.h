/* The body of saved format 2: sections, each a tag of four letters, the length of its contents, and
 * those. As in PNG, a reader may skip a section that it does not know if its tag starts with a
 * small letter. So a tag has a capital if the control would run wrongly without the section. */
#ifndef SLQ_CONTROL_SECTIONS_H
#define SLQ_CONTROL_SECTIONS_H

#include "control/format.h"

enum {
    SLQ_TAG_SIZE = 4,
    SLQ_NUMBER_SIZE = 8, /* of every count and every real */
    SLQ_SHAPE_COUNTS = 7 /* those that open the first section */
};

void slq_sections_write(slq_writer *writer, const siglq_control *control);

/* Fills in a control whose arrays `arena` owns. SIGLQ_INVALID_ARGUMENT tells of damage. */
siglq_status slq_sections_read(siglq_context *context, slq_arena *arena, const unsigned char *bytes,
                               size_t size, siglq_control *control);

#endif
