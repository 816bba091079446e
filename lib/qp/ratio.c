/* Of the rows that a step meets first, to within a leeway, takes the one that it meets most
 * squarely. See P. M. J. Harris (1973), "Pivot selection methods of the Devex LP code". */
#include "qp/point.h"

#include "qp/dense.h"

/* Finds each row's rate, and returns the violated row that recovers fastest, or the count. */
static size_t find_rates(const slq_simplex *self, size_t freed, double parallel)
{
    const double least = parallel * slq_largest(self->n, self->direction);
    size_t fastest = self->m;
    double recovery = 0;
    for (size_t c = 0; c < self->m; c++) {
        slq_row_state *state = &self->states[c];
        const bool moves =
            !state->active || (freed < self->n && self->edges.edge[freed].role == SLQ_ACTIVE &&
                               self->edges.edge[freed].row == c);
        const double rate = moves ? slq_row_value(&self->balanced.rows[c], self->direction) : 0;
        state->rate = fabs(rate) > least ? rate : 0;
        if (state->violated && -state->side * state->rate > recovery) {
            recovery = -state->side * state->rate;
            fastest = c;
        }
    }
    return fastest;
}

/* Where a row would end the step. A violated row may grow worse, and may pass the bound that it
 * violates unless it is the `fastest`. */
static slq_stop meet_row(const slq_simplex *self, size_t c, size_t fastest)
{
    const slq_row_state *state = &self->states[c];
    if (state->rate == 0 || (state->violated && state->side * state->rate > 0)) {
        return (slq_stop){HUGE_VAL, c, 0};
    }
    const double side = c == fastest ? state->side : copysign(1, state->rate);
    const double step = (slq_row_bound(&self->balanced.rows[c], side) - state->value) / state->rate;
    return (slq_stop){step > 0 ? step : 0, c, side};
}

slq_stop slq_simplex_find_stop(const slq_simplex *self, size_t freed, double longest,
                               double parallel)
{
    const size_t fastest = find_rates(self, freed, parallel);
    const double leeway = self->leeway * slq_largest(self->n, self->point);
    double limit = HUGE_VAL;
    for (size_t c = 0; c < self->m; c++) {
        const double step = meet_row(self, c, fastest).step + leeway / fabs(self->states[c].rate);
        limit = step < limit ? step : limit;
    }
    slq_stop best = {longest, self->m, 0};
    double squarest = 0;
    for (size_t c = 0; limit < longest && c < self->m; c++) {
        const slq_stop met = meet_row(self, c, fastest);
        if (met.step <= limit && fabs(self->states[c].rate) > squarest) {
            squarest = fabs(self->states[c].rate);
            best = met;
        }
    }
    return best;
}
