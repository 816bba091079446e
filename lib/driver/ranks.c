/* Sums and order statistics over the processes of one solve. */
#include "driver/ranks.h"

#include <math.h>

enum {
    DIGIT_BITS = 8,
    DIGITS = 1 << DIGIT_BITS
};

static const uint64_t SIGN = UINT64_C(1) << 63;

siglq_status slq_ranks_sum(siglq_context *context, const slq_ranks *ranks, double *values,
                           size_t length)
{
    const int code = ranks->sum != NULL ? ranks->sum(ranks->user_data, values, length) : 0;
    if (code != 0) {
        return SLQ_FAIL(context, SIGLQ_IO_ERROR,
                        "the function that sums over processes returned %d", code);
    }
    return SIGLQ_OK;
}

typedef union binary64 {
    double value;
    uint64_t bits;
} binary64;

/* An integer that sorts as the number does. Both zeros have the same. */
static uint64_t key_of(double value)
{
    const uint64_t bits = (binary64){value + 0}.bits;
    return (bits & SIGN) != 0 ? ~bits : bits | SIGN;
}

/* Radix selection finds the key a digit at a time, and needs nothing of the other processes but
 * the sums of their counts. */
siglq_status slq_ranks_select(siglq_context *context, const slq_ranks *ranks, const double *values,
                              size_t count, double index, slq_order *order)
{
    uint64_t found = 0;
    uint64_t known = 0; /* the bits of it */
    order->below = 0;
    for (int shift = 64 - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
        double counts[DIGITS] = {0};
        for (size_t i = 0; i < count; i++) {
            const uint64_t key = key_of(values[i]);
            if ((key & known) == found) {
                counts[(key >> shift) % DIGITS]++;
            }
        }
        SLQ_TRY(slq_ranks_sum(context, ranks, counts, DIGITS));
        uint64_t digit = 0;
        while (digit < DIGITS - 1 && order->below + counts[digit] <= index) {
            order->below += counts[digit++];
        }
        order->equal = counts[digit];
        found |= digit << shift;
        known |= (uint64_t)(DIGITS - 1) << shift;
    }
    order->value = (binary64){.bits = (found & SIGN) != 0 ? found & ~SIGN : ~found}.value;
    return SIGLQ_OK;
}

siglq_status slq_ranks_median(siglq_context *context, const slq_ranks *ranks, const double *values,
                              size_t count, double total, double *median)
{
    slq_order lower;
    slq_order upper;
    SLQ_TRY(slq_ranks_select(context, ranks, values, count, floor((total - 1) / 2), &lower));
    SLQ_TRY(slq_ranks_select(context, ranks, values, count, floor(total / 2), &upper));
    *median = lower.value / 2 + upper.value / 2;
    return SIGLQ_OK;
}
