/* Singular and degenerate programs, each built around its answer: a minimiser with its multipliers,
 * a sum of constraints that is contradicted, or a ray. */
#include <stdint.h>

#include "support.h"

enum {
    MOST_UNKNOWNS = 60,
    MOST_ROWS = 4 * MOST_UNKNOWNS + 3
};

typedef struct program {
    size_t n;
    size_t m;
    bool whole;     /* numbers, which tie exactly */
    double density; /* of the matrices */
    double hessian[MOST_UNKNOWNS][MOST_UNKNOWNS];
    double gradient[MOST_UNKNOWNS];
    double rows[MOST_ROWS][MOST_UNKNOWNS];
    double lower[MOST_ROWS];
    double upper[MOST_ROWS];
    double point[MOST_UNKNOWNS]; /* feasible, and a minimiser if there is one */
    double ray[MOST_UNKNOWNS];   /* zero, or with a first entry of 1 */
    double x[MOST_UNKNOWNS];
    double y[MOST_ROWS];
} program;

static size_t below(size_t count)
{
    return (size_t)((random_value() + 1) / 2 * (double)count);
}

static double draw_entry(const program *p)
{
    if (fabs(random_value()) > p->density) {
        return 0;
    }
    return p->whole ? (double)below(7) - 3 : random_value();
}

static double times(const program *p, const double *form, const double *v)
{
    double sum = 0;
    for (size_t i = p->n; i-- > 0;) {
        sum += form[i] * v[i];
    }
    return sum;
}

/* Changes a form's first entry so that it has this slope along the ray, if there is one. */
static void tilt(const program *p, double *form, double slope)
{
    if (p->ray[0] != 0) {
        form[0] = 0;
        form[0] = slope - times(p, form, p->ray);
    }
}

/* H is a sum of squares of forms, whose lengths lie up to `weakest` apart. */
static void plant_objective(program *p, double weakest)
{
    const size_t curved = below(2) ? p->n : 1 + below(p->n);
    for (size_t rank = below(3) ? below(p->n + 1) : 0; rank > 0; rank--) {
        double form[MOST_UNKNOWNS] = {0};
        for (size_t i = 0; i < curved; i++) {
            form[i] = draw_entry(p);
        }
        tilt(p, form, 0);
        const double weight = exp2(-floor(2 * log2(weakest) * fabs(random_value())));
        for (size_t i = 0; i < p->n * p->n; i++) {
            p->hessian[i / p->n][i % p->n] += weight * (form[i / p->n] * form[i % p->n]);
        }
    }
    for (size_t i = 0; i < p->n; i++) {
        p->gradient[i] = -times(p, p->hessian[i], p->point);
    }
}

/* Bounds the next row. Most pass through the point, and half of those have no multiplier. */
static void plant_bounds(program *p)
{
    static const struct {
        double lower, upper, pull;
    } kinds[] = {{0, 0, 1},         {0, 0, -2},        {-INFINITY, 0, 1}, {0, INFINITY, -3},
                 {0, INFINITY, -1}, {-INFINITY, 1, 0}, {0, 2, -1},        {-1, 1, 0}};
    const size_t kind = below(COUNT(kinds));
    double *row = p->rows[p->m];
    const double rate = times(p, row, p->ray);
    if (isfinite(rate > 0 ? kinds[kind].upper : kinds[kind].lower)) {
        tilt(p, row, 0);
    }
    p->lower[p->m] = times(p, row, p->point) + kinds[kind].lower;
    p->upper[p->m++] = times(p, row, p->point) + kinds[kind].upper;
    const double pull = (double)below(2) * kinds[kind].pull;
    for (size_t i = 0; i < p->n; i++) {
        p->gradient[i] -= pull * row[i];
    }
}

/* Some rows are sums of earlier ones, and some bound single unknowns. */
static void plant_rows(program *p)
{
    for (size_t count = below(below(2) ? 3 * p->n + 2 : p->n + 2); count > 0; count--) {
        const bool sum = p->m > 0 && below(5) == 0;
        const double *first = p->rows[below(p->m)];
        const double *second = p->rows[below(p->m)];
        for (size_t i = 0; i < p->n; i++) {
            p->rows[p->m][i] = sum ? first[i] - 2 * second[i] : draw_entry(p);
        }
        plant_bounds(p);
    }
    for (size_t i = below(2) ? 0 : p->n; i < p->n; i++) {
        p->rows[p->m][i] = 1;
        plant_bounds(p);
    }
}

/* Asks a sum of the rows to exceed the same sum of their bounds. */
static void contradict(program *p)
{
    double most = 0;
    for (size_t c = 0; c < p->m; c++) {
        const double weight = (double)below(3) * (isfinite(p->upper[c]) ? 1 : -1);
        most += weight * (isfinite(p->upper[c]) ? p->upper[c] : p->lower[c]);
        for (size_t i = 0; i < p->n; i++) {
            p->rows[p->m][i] += weight * p->rows[c][i];
        }
    }
    p->lower[p->m] = most + (below(2) ? 1 : 1e-3);
    p->upper[p->m++] = INFINITY;
}

static void plant(program *p, size_t largest, double weakest, siglq_status answer)
{
    memset(p, 0, sizeof *p);
    p->n = 1 + below(largest);
    p->whole = below(2);
    p->density = (double[]){1, 0.6, 0.3, 0.15}[below(4)];
    for (size_t i = 0; i < p->n; i++) {
        p->point[i] = draw_entry(p);
        p->ray[i] = answer != SIGLQ_UNBOUNDED ? 0 : i == 0 ? 1 : draw_entry(p);
    }
    plant_objective(p, weakest);
    plant_rows(p);
    tilt(p, p->gradient, -1);
    if (answer == SIGLQ_INFEASIBLE) {
        contradict(p);
    }
}

/* Poses the program with its unknowns, rows and objective in units up to `spread` apart. */
static siglq_status solve_in_units(program *p, double spread)
{
    const size_t n = p->n;
    const size_t m = p->m;
    double units[MOST_UNKNOWNS + MOST_ROWS + 1] = {0};
    for (size_t i = 0; i < n + m + 1; i++) {
        units[i] = pow(spread, random_value() / 2);
    }
    const double *weights = units + n;
    const double cost = weights[m];
    double *hessian = doubles(n * n);
    for (size_t i = 0; i < n * n; i++) {
        hessian[i] = cost * (units[i / n] * units[i % n]) * p->hessian[i / n][i % n];
        p->x[i % n] = cost * units[i % n] * p->gradient[i % n];
    }
    siglq_qp *qp = NULL;
    OK(siglq_qp_create(context, n, hessian, n * n, p->x, n, &qp));
    keep_qp(qp);
    for (size_t c = 0; c < m; c++) {
        for (size_t i = 0; i < n; i++) {
            p->x[i] = weights[c] * units[i] * p->rows[c][i];
        }
        OK(siglq_qp_add_constraint(context, qp, p->x, n, weights[c] * p->lower[c],
                                   weights[c] * p->upper[c]));
    }
    const siglq_status status = siglq_qp_solve(context, qp, p->x, n);
    if (status == SIGLQ_OK) {
        OK(siglq_qp_read_multipliers(context, qp, p->y, m));
        for (size_t i = 0; i < n; i++) {
            p->x[i] *= units[i];
        }
        for (size_t c = 0; c < m; c++) {
            p->y[c] *= weights[c] / cost;
        }
    }
    release_handles();
    return status;
}

static double objective(const program *p, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < p->n; i++) {
        sum += x[i] * (times(p, p->hessian[i], x) / 2 + p->gradient[i]);
    }
    return sum;
}

/* The largest absolute error in the conditions for a minimum. */
static double error_of(const program *p)
{
    double error = 0;
    for (size_t i = 0; i < p->n; i++) {
        double slope = times(p, p->hessian[i], p->x) + p->gradient[i];
        for (size_t c = 0; c < p->m; c++) {
            slope += p->y[c] * p->rows[c][i];
        }
        error = fmax(error, fabs(slope));
    }
    for (size_t c = 0; c < p->m; c++) {
        const double value = times(p, p->rows[c], p->x);
        const double bound = p->y[c] > 0 ? p->upper[c] : p->y[c] < 0 ? p->lower[c] : value;
        error = fmax(error, fmax(value - p->upper[c], p->lower[c] - value));
        error = fmax(error, fabs(p->y[c] * (value - bound)));
    }
    return error;
}

static void check_family(siglq_status answer)
{
    static const struct {
        size_t count, largest;
        double spread, weakest;
    } families[] = {{2000, 5, 1, 1},
                    {1000, 14, 1, 1},
                    {60, MOST_UNKNOWNS, 1, 1},
                    {1000, 10, 1e12, 1},
                    {1000, 14, 1e3, 1e4}};
    program *p = malloc(sizeof *p);
    ck_assert_ptr_nonnull(p);
    for (size_t f = 0; f < COUNT(families); f++) {
        for (size_t i = 0; i < families[f].count; i++) {
            plant(p, families[f].largest, families[f].weakest, answer);
            const siglq_status status = solve_in_units(p, families[f].spread);
            ck_assert_msg(status == answer, "program %zu of family %zu: status %d", i, f, status);
            if (answer == SIGLQ_OK) {
                const double excess = fabs(objective(p, p->x) - objective(p, p->point));
                ck_assert_msg(fmax(error_of(p), excess) < 1e-8,
                              "program %zu of family %zu: error %g, excess %g", i, f, error_of(p),
                              excess);
            }
        }
    }
    free(p);
}

START_TEST(feasible_programs_reach_their_minimum_and_leave_no_message)
{
    check_family(SIGLQ_OK);
    ck_assert_str_eq(siglq_context_get_message(context), "");
}
END_TEST

START_TEST(contradicted_programs_are_infeasible)
{
    check_family(SIGLQ_INFEASIBLE);
}
END_TEST

START_TEST(programs_with_a_ray_are_unbounded)
{
    check_family(SIGLQ_UNBOUNDED);
}
END_TEST

static void add_row(program *p, const double *row, double lower, double upper)
{
    memcpy(p->rows[p->m], row, p->n * sizeof *row);
    p->lower[p->m] = lower;
    p->upper[p->m++] = upper;
}

/* Every unknown lies between 0 and `upper`. */
static program *boxed(size_t n, double upper)
{
    static program p;
    memset(&p, 0, sizeof p);
    for (p.n = n; p.m < n; p.m++) {
        p.rows[p.m][p.m] = 1;
        p.upper[p.m] = upper;
    }
    return &p;
}

START_TEST(a_linear_program_with_one_feasible_vertex_is_solved)
{
    program *p = boxed(3, INFINITY);
    memcpy(p->gradient, (double[]){-2, 1, 0}, sizeof(double[3]));
    add_row(p, (double[]){0, 0, -1}, -2, -2);
    add_row(p, (double[]){2, 0, -2}, -INFINITY, -4);
    OK(solve_in_units(p, 1));
    ALL_CLOSE(p->x, ((double[]){0, 0, 2}), 3, 1e-15);
}
END_TEST

/* E. M. L. Beale (1955), "Cycling in the dual simplex algorithm". */
START_TEST(the_program_of_beale_does_not_cycle)
{
    program *p = boxed(4, INFINITY);
    memcpy(p->gradient, (double[]){-0.75, 20, -0.5, 6}, sizeof(double[4]));
    add_row(p, (double[]){0.25, -8, -1, 9}, -INFINITY, 0);
    add_row(p, (double[]){0.5, -12, -0.5, 3}, -INFINITY, 0);
    add_row(p, (double[]){0, 0, 1, 0}, -INFINITY, 1);
    OK(solve_in_units(p, 1));
    ALL_CLOSE(p->x, ((double[]){1, 0, 1, 0}), 4, 1e-15);
}
END_TEST

/* The eigenvalues of a Gaussian kernel fall to rounding with no gap, and g is not in its range. */
START_TEST(a_box_bounds_a_program_of_no_clear_rank)
{
    for (size_t trial = 0; trial < 40; trial++) {
        program *p = boxed(20 + trial, 1 + (double)(trial % 3) * 100);
        const double *places = random_values(p->n, 1 + (double)(trial % 4));
        double ones[MOST_UNKNOWNS];
        for (size_t i = 0; i < p->n * p->n; i++) {
            p->hessian[i / p->n][i % p->n] = exp(-pow(places[i / p->n] - places[i % p->n], 2));
            p->gradient[i % p->n] = random_value();
            ones[i % p->n] = i % p->n % 2 ? 1 : -1;
        }
        add_row(p, ones, 0, 0);
        OK(solve_in_units(p, 1));
        ck_assert_double_lt(error_of(p), 1e-8);
    }
}
END_TEST

/* A tiny curvature puts the unconstrained minimum at 1e14 or beyond. */
START_TEST(a_distant_minimum_hides_neither_a_contradiction_nor_a_ray)
{
    program *p = boxed(2, INFINITY);
    p->hessian[0][0] = p->hessian[1][1] = 1e-14;
    p->gradient[0] = p->gradient[1] = -1;
    add_row(p, (double[]){1, -1}, 100, INFINITY);
    add_row(p, (double[]){1, -1}, -INFINITY, 90);
    FAILS(solve_in_units(p, 1), SIGLQ_INFEASIBLE, "together with the others");

    p = boxed(3, 1);
    p->m = 1;
    p->hessian[0][0] = 1e-16;
    p->hessian[1][1] = p->hessian[1][2] = p->hessian[2][1] = p->hessian[2][2] = 1;
    memcpy(p->gradient, (double[]){1, 1, 2}, sizeof(double[3]));
    FAILS(solve_in_units(p, 1), SIGLQ_UNBOUNDED, "unbounded");
}
END_TEST

/* The rows meet only far from the origin. */
START_TEST(rows_that_are_nearly_parallel_are_not_called_infeasible)
{
    for (int digits = 4; digits <= 10; digits++) {
        program *p = boxed(2, INFINITY);
        const double gap = pow(10, -digits);
        p->gradient[0] = 1;
        add_row(p, (double[]){1, -1}, 1, INFINITY);
        add_row(p, (double[]){1, -1 - gap}, -INFINITY, 0);
        OK(solve_in_units(p, 1));
        CLOSE(p->x[1], 1 / gap, 1e-15 / gap);
    }
}
END_TEST

START_TEST(the_simplex_method_keeps_to_the_memory_limit)
{
    program *p = boxed(MOST_UNKNOWNS, 1);
    p->m = 1;
    p->gradient[0] = -1;
    OK(siglq_context_set_memory_limit(context,
                                      sizeof(double) * MOST_UNKNOWNS * (MOST_UNKNOWNS + 3)));
    FAILS(solve_in_units(p, 1), SIGLQ_OVER_LIMIT, "the simplex method");
}
END_TEST

/* The second and third unknowns have a flat direction, along which g slopes by only rounding. */
START_TEST(a_slope_that_is_rounding_is_not_followed_to_a_distant_bound)
{
    for (size_t i = 0; i < 2; i++) {
        program *p = boxed(3, 1);
        p->m = 1;
        p->hessian[1][1] = p->hessian[1][2] = p->hessian[2][1] = p->hessian[2][2] = 1;
        memcpy(p->gradient, (double[]){-1, -2, -2 - 1e-12}, sizeof(double[3]));
        add_row(p, (double[]){0, 0, 1}, -INFINITY, i ? 1e15 : HUGE_VAL);
        OK(solve_in_units(p, 1));
        ALL_CLOSE(p->x, ((double[]){1, 2, 0}), 3, 1e-15);
    }
}
END_TEST

START_TEST(a_minimum_that_overflows_is_an_error)
{
    program *p = boxed(2, 1e300);
    p->gradient[0] = -1e300;
    FAILS(solve_in_units(p, 1), SIGLQ_NUMERICAL_ERROR, "overflows");
}
END_TEST

static int count_down(void *data, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    size_t *left = data;
    return (*left)-- == 0;
}

START_TEST(a_solve_can_be_cancelled_at_any_step)
{
    program *p = boxed(1, 1);
    size_t left = 0;
    OK(siglq_context_set_progress(context, count_down, &left));
    for (size_t i = 0; i < 300; i++) {
        plant(p, 14, 1e4, SIGLQ_OK);
        for (size_t calls = 0;; calls++) {
            left = calls;
            const siglq_status status = solve_in_units(p, 1);
            ck_assert_int_eq(status, left == SIZE_MAX ? SIGLQ_CANCELLED : SIGLQ_OK);
            if (status == SIGLQ_OK) {
                break;
            }
        }
    }
}
END_TEST

MAIN("degenerate", feasible_programs_reach_their_minimum_and_leave_no_message,
     contradicted_programs_are_infeasible, programs_with_a_ray_are_unbounded,
     a_linear_program_with_one_feasible_vertex_is_solved, the_program_of_beale_does_not_cycle,
     a_box_bounds_a_program_of_no_clear_rank,
     a_distant_minimum_hides_neither_a_contradiction_nor_a_ray,
     rows_that_are_nearly_parallel_are_not_called_infeasible,
     the_simplex_method_keeps_to_the_memory_limit,
     a_slope_that_is_rounding_is_not_followed_to_a_distant_bound,
     a_minimum_that_overflows_is_an_error, a_solve_can_be_cancelled_at_any_step)
