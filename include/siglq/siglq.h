/* libsiglq: linear-quadratic stochastic control with path signatures.
 * This header includes every layer. The rules that all calls follow are at the top of core.h. */
#ifndef SIGLQ_SIGLQ_H
#define SIGLQ_SIGLQ_H

#include <siglq/calendar.h>
#include <siglq/control.h>
#include <siglq/core.h>
#include <siglq/driver.h>
#include <siglq/lq.h>
#include <siglq/qp.h>
#include <siglq/report.h>
#include <siglq/signature.h>
#include <siglq/tensor.h>
#include <siglq/words.h>

#endif
