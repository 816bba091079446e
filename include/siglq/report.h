/* The report of a result. */
#ifndef SIGLQ_REPORT_H
#define SIGLQ_REPORT_H

#include <siglq/result.h>

#endif
