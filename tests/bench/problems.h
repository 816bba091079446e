/* The problems that the benchmarks of fits share. */
#ifndef PROBLEMS_H
#define PROBLEMS_H

#include <siglq/siglq.h>

/* The paper's fractional problem. */
siglq_problem *new_scalar(siglq_context *context);

/* Sell a lot of each of n assets, whose prices and impacts are correlated. */
siglq_problem *new_basket(siglq_context *context, size_t n);

#endif
