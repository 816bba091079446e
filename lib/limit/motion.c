/* Takes the steps of the states that no noise reaches from the maps of an even grid. */
#include "limit/motion.h"

#include <float.h>

#include "core/limit.h"

/* A leverage whose terms cancel to this is none. The steps of a grid differ by more than a
 * rounding, so a sum that the control cannot move on one must not seem movable on the next. */
static const double CANCELLED = 1e-10;

static double *map_row(const slq_motion *self, size_t step, size_t i)
{
    return self->maps + (step * self->dimension + i) * (self->dimension + 2);
}

/* Clears what rounding leaves, in one entry of the maps, of a table's row that ends on a sample. */
static void clear_slivers(const slq_motion *self, size_t entry)
{
    double most = 0;
    for (size_t step = 0; step < self->steps; step++) {
        most = fmax(most, fabs(map_row(self, step, 0)[entry]));
    }
    for (size_t step = 0; step < self->steps; step++) {
        double *value = map_row(self, step, 0) + entry;
        if (fabs(*value) <= 4 * DBL_EPSILON * (double)self->steps * most) {
            *value = 0;
        }
    }
}

siglq_status slq_motion_create(siglq_context *context, slq_arena *arena, slq_grid_map *map,
                               const bool *chosen, size_t control, slq_motion *motion)
{
    const slq_dynamics *dynamics = map->dynamics;
    slq_motion self = {.dynamics = dynamics, .control = control, .steps = map->steps};
    for (size_t j = 0; j < dynamics->states; j++) {
        self.dimension += chosen[j];
    }
    const size_t d = self.dimension;
    SLQ_TRY(slq_check_memory(context, "the plan for the limits",
                             sizeof(double) * (double)self.steps * (double)(d * (d + 2))));
    self.states = SLQ_NEW(arena, d, size_t);
    self.start = SLQ_NEW(arena, d, double);
    self.maps = SLQ_NEW(arena, self.steps * d * (d + 2), double);
    SLQ_TRY(slq_arena_check(context, arena));
    for (size_t j = 0, i = 0; j < dynamics->states; j++) {
        if (chosen[j]) {
            self.states[i++] = j;
        }
    }
    slq_motion_gather(&self, dynamics->start, self.start);
    for (size_t step = self.steps; step-- > 0;) {
        SLQ_TRY(slq_grid_map_load(context, map, step));
        for (size_t i = 0; i < d; i++) {
            const double *move = map->move + self.states[i] * dynamics->width;
            double *row = map_row(&self, step, i);
            slq_motion_gather(&self, move, row);
            row[d] = move[dynamics->order + control];
            row[d + 1] = move[dynamics->states];
        }
    }
    for (size_t entry = 0; entry < d * (d + 2); entry++) {
        clear_slivers(&self, entry);
    }
    *motion = self;
    return SIGLQ_OK;
}

void slq_motion_gather(const slq_motion *motion, const double *weights, double *normal)
{
    for (size_t i = 0; i < motion->dimension; i++) {
        normal[i] = weights[motion->states[i]];
    }
}

slq_sum slq_motion_pull(const slq_motion *motion, size_t step, const double *normal, double *row)
{
    const size_t d = motion->dimension;
    slq_sum sum = {0, 0};
    for (size_t j = 0; j < d + 2; j++) {
        sum = j < d ? (slq_sum){normal[j], fabs(normal[j])} : (slq_sum){0, 0};
        for (size_t i = 0; i < d; i++) {
            slq_sum_add(&sum, normal[i] * map_row(motion, step, i)[j]);
        }
        if (j <= d) {
            row[j] = slq_sum_net(sum, j < d ? SLQ_ROUNDING : CANCELLED);
        }
    }
    return sum;
}
