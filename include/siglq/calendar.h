/* Cutting dated rows into windows. */
#ifndef SIGLQ_CALENDAR_H
#define SIGLQ_CALENDAR_H

#include <siglq/result.h>

#endif
