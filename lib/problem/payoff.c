/* The payoff: legs, and any function of the path, which add up. */
#include "problem/payoff.h"

#include <string.h>

#include "core/check.h"

static double fix(const slq_payoff_leg *leg, const slq_path *path, size_t columns)
{
    const double *values = path->values + leg->noise;
    const size_t last = path->points - 1;
    if (leg->fixing == SIGLQ_FIXING_LAST) {
        return values[last * columns];
    }
    double sum = 0;
    double least = values[0];
    double most = values[0];
    for (size_t i = 1; i <= last; i++) {
        const double value = values[i * columns];
        sum += value;
        least = value < least ? value : least;
        most = value > most ? value : most;
    }
    if (leg->fixing == SIGLQ_FIXING_MEAN) {
        return sum / (double)last;
    }
    return leg->fixing == SIGLQ_FIXING_MAX ? most : least;
}

siglq_status slq_payoff_compute(siglq_context *context, const siglq_problem *problem,
                                const slq_path *path, size_t index, double *payoff)
{
    memset(payoff, 0, problem->states * sizeof *payoff);
    if (problem->payoff != NULL) {
        const int code =
            problem->payoff(problem->payoff_data, path->points, path->times, path->values, payoff);
        if (code != 0) {
            return SLQ_FAIL(context, SIGLQ_IO_ERROR, "path %zu: the payoff function returned %d",
                            index, code);
        }
        if (slq_check_finite(context, "payoff", payoff, problem->states) != SIGLQ_OK) {
            return SLQ_INVALID(context, "path %zu: from the payoff function, %s", index,
                               context->message);
        }
    }
    for (const slq_payoff_leg *leg = problem->legs; leg != NULL; leg = leg->next) {
        const double excess = fix(leg, path, problem->noises + problem->inputs) - leg->strike;
        const double pays[] = {[SIGLQ_LEG_CALL] = fmax(excess, 0),
                               [SIGLQ_LEG_PUT] = fmax(-excess, 0),
                               [SIGLQ_LEG_DIGITAL] = excess > 0,
                               [SIGLQ_LEG_FORWARD] = excess};
        payoff[leg->state] += leg->quantity * pays[leg->kind];
    }
    return SIGLQ_OK;
}

int siglq_problem_has_payoff(const siglq_problem *problem)
{
    return problem != NULL && (problem->legs != NULL || problem->payoff != NULL);
}

siglq_status siglq_problem_add_leg(siglq_context *context, siglq_problem *problem, size_t state,
                                   size_t noise, siglq_leg leg, siglq_fixing fixing, double strike,
                                   double quantity)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    SLQ_TRY(slq_check_range(context, "state", state, 0, slq_declared_states(problem) - 1));
    if (problem->carried != NULL && problem->carried[state]) {
        return SLQ_INVALID(context, "state %zu is carried, so it cannot have a payoff", state);
    }
    SLQ_TRY(slq_check_range(context, "noise", noise, 0, problem->noises - 1));
    SLQ_TRY(slq_check_range(context, "leg", leg, 0, SIGLQ_LEG_FORWARD));
    SLQ_TRY(slq_check_range(context, "fixing", fixing, 0, SIGLQ_FIXING_MIN));
    if (!isfinite(strike) || !isfinite(quantity)) {
        return SLQ_INVALID(context, "strike is %g and quantity is %g, but both must be finite",
                           strike, quantity);
    }
    SLQ_ARENA(arena);
    slq_payoff_leg *added = SLQ_NEW(&arena, 1, slq_payoff_leg);
    SLQ_TRY(slq_arena_check(context, &arena));
    *added = (slq_payoff_leg){problem->legs, state, noise, leg, fixing, strike, quantity};
    problem->legs = added;
    slq_arena_move(&problem->arena, &arena);
    return SIGLQ_OK;
}

siglq_status siglq_problem_set_payoff(siglq_context *context, siglq_problem *problem,
                                      siglq_payoff_fn callback, void *user_data)
{
    SLQ_ENTER();
    SLQ_NOT_NULL(context, problem);
    if (problem->carried != NULL && callback != NULL) {
        return SLQ_INVALID(context, "a payoff function cannot go with carry");
    }
    problem->payoff = callback;
    problem->payoff_data = user_data;
    return SIGLQ_OK;
}
