/* Quadratic programs, checked by their optimality conditions, which are sufficient. */
#include "support.h"

static siglq_qp *new_qp(size_t n, const double *hessian, const double *gradient)
{
    siglq_qp *qp = NULL;
    OK(siglq_qp_create(context, n, hessian, n * n, gradient, n, &qp));
    return keep_qp(qp);
}

static double read_figure(const siglq_qp *qp, siglq_qp_figure figure)
{
    double value = NAN;
    OK(siglq_qp_read_figure(context, qp, figure, &value));
    return value;
}

static double dot(size_t n, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Plants a solution and its multipliers in a program of rank `rank`, with the variables in units up
 * to `spread` apart. Some constraints are equalities, some repeat, and some hold with no
 * multiplier. */
static void check_planted(size_t n, size_t rank, size_t m, double spread)
{
    const double *root = random_values(n * rank, 1);
    double *planted = random_values(n, 1);
    double *units = doubles(n);
    double *hessian = doubles(n * n);
    double *gradient = doubles(n);
    double *rows = random_values(m * n, 1);
    double *pulls = doubles(m);
    for (size_t i = 0; i < n; i++) {
        units[i] = pow(spread, random_value() / 2);
        planted[i] /= units[i];
    }
    for (size_t i = 0; i < n * n; i++) {
        hessian[i] =
            units[i / n] * units[i % n] * dot(rank, root + i / n * rank, root + i % n * rank);
        gradient[i / n] -= hessian[i] * planted[i % n];
    }
    for (size_t i = 0; i < m * n; i++) {
        const size_t c = i / n;
        rows[i] = c % 7 == 6 ? 2 * rows[i - 3 * n] : rows[i] * units[i % n];
        pulls[c] = (double[]){1, -0.5, 0, 2, 0}[c % 5];
        gradient[i % n] -= pulls[c] * rows[i];
    }
    siglq_qp *qp = new_qp(n, hessian, gradient);
    double *lower = doubles(m);
    double *upper = doubles(m);
    for (size_t c = 0; c < m; c++) {
        const double value = dot(n, rows + c * n, planted);
        lower[c] = value - (double[]){INFINITY, 0, 1, 0, 0}[c % 5];
        upper[c] = value + (double[]){0, 1, INFINITY, 0, 3}[c % 5];
        OK(siglq_qp_add_constraint(context, qp, rows + c * n, n, lower[c], upper[c]));
    }

    double *x = doubles(n);
    double *y = doubles(m);
    OK(siglq_qp_solve(context, qp, x, n));
    OK(siglq_qp_read_multipliers(context, qp, y, m));
    double *again = doubles(n);
    OK(siglq_qp_solve(context, qp, again, n));
    SAME_BITS(again, x, n);
    double least = 0;
    for (size_t i = 0; i < n; i++) {
        double slope = dot(n, hessian + i * n, x) + gradient[i];
        for (size_t c = 0; c < m; c++) {
            slope += y[c] * rows[c * n + i];
        }
        ck_assert_msg(fabs(slope / units[i]) < 1e-8, "n %zu, rank %zu, m %zu: slope %g", n, rank, m,
                      slope / units[i]);
        least += planted[i] * (dot(n, hessian + i * n, planted) / 2 + gradient[i]);
    }
    for (size_t c = 0; c < m; c++) {
        const double value = dot(n, rows + c * n, x);
        ck_assert_msg(value >= lower[c] - 1e-8 && value <= upper[c] + 1e-8,
                      "n %zu, rank %zu, m %zu: %.17g is outside [%.17g, %.17g]", n, rank, m, value,
                      lower[c], upper[c]);
        const double slack = fabs(value - (y[c] > 0 ? upper[c] : lower[c]));
        ck_assert_msg(fabs(y[c]) < 1e-8 || slack < 1e-8,
                      "n %zu, rank %zu, m %zu: multiplier %g with slack %g", n, rank, m, y[c],
                      slack);
    }
    ck_assert_double_eq_tol(read_figure(qp, SIGLQ_QP_OBJECTIVE), least, 1e-8);
    CLOSE(read_figure(qp, SIGLQ_QP_RANK), (double)rank, 0);
    for (siglq_qp_figure figure = SIGLQ_QP_DUAL_RESIDUAL; figure <= SIGLQ_QP_COMPLEMENTARITY;
         figure++) {
        ck_assert_double_lt(read_figure(qp, figure), 1e-8);
    }
}

START_TEST(planted_solutions_are_found_at_any_rank_and_scale)
{
    for (size_t i = 0; i < 1500; i++) {
        const size_t n = 1 + i % 9;
        const size_t rank = i % 2 ? n : i / 18 % (n + 1);
        check_planted(n, rank, i / 9 % 23, rank > 0 ? 1e12 : 1e3);
        release_handles();
    }
    check_planted(120, 120, 200, 1e6);
    check_planted(120, 70, 200, 1e6);
    /* The rank falls within, at the end of and just after a later panel of the factorisation. */
    for (size_t rank = 191; rank <= 193; rank++) {
        check_planted(300, rank, 5, 1e6);
    }
}
END_TEST

START_TEST(singular_indefinite_and_unbounded_are_told_apart)
{
    double x[3];
    siglq_qp *singular = new_qp(2, (double[]){1, 1, 1, 1}, (double[]){-2, -2});
    OK(siglq_qp_solve(context, singular, x, 2));
    CLOSE(x[0] + x[1], 2, 1e-15);
    CLOSE(read_figure(singular, SIGLQ_QP_RANK), 1, 0);
    OK(siglq_qp_solve(context, new_qp(2, (double[]){1, 0, 0, -1e-17}, (double[]){1, 0}), x, 2));
    OK(siglq_qp_solve(context, new_qp(1, (double[]){0}, (double[]){0}), x, 1));

    const double flat[][6] = {{1, 1, 1, 1, -2, -1.999}, {1, 0, 0, 0, 1, 1e-30}, {0, 0, 0, 0, 0, 1}};
    const double concave[][4] = {{1, 0, 0, -1e-12},
                                 {1, 2, 2, 1},
                                 {0, 1, 1, 0},
                                 {1, 1, 1, 0},
                                 {1e20, 1.00001, 1.00001, 1e-20}};
    for (size_t i = 0; i < COUNT(flat); i++) {
        FAILS(siglq_qp_solve(context, new_qp(2, flat[i], flat[i] + 4), x, 2), SIGLQ_UNBOUNDED,
              "unbounded");
    }
    for (size_t i = 0; i < COUNT(concave); i++) {
        FAILS(siglq_qp_solve(context, new_qp(2, concave[i], (double[2]){0}), x, 2),
              SIGLQ_NON_CONVEX, "not convex");
    }
    /* After the first pivot the diagonal is zero, and only the entry beside it tells. */
    FAILS(siglq_qp_solve(
              context, new_qp(3, (double[]){1, 1, 1, 1, 1, 0.5, 1, 0.5, 1}, (double[3]){0}), x, 3),
          SIGLQ_NON_CONVEX, "not convex");
    FAILS(siglq_qp_solve(context, new_qp(1, (double[]){1e-300}, (double[]){1e300}), x, 1),
          SIGLQ_NUMERICAL_ERROR, "overflows");
}
END_TEST

START_TEST(constraints_end_a_ray_or_contradict_each_other)
{
    const double slopes[] = {1e-9, 1, 1e9};
    for (size_t i = 0; i < 2 * COUNT(slopes); i++) {
        double x[2];
        double y[3];
        const double slope = slopes[i / 2];
        siglq_qp *qp = new_qp(2, (double[]){(double)(i % 2), 0, 0, 0}, (double[]){0, -slope});
        OK(siglq_qp_add_constraint(context, qp, (double[]){0, 1}, 2, 0, INFINITY));
        OK(siglq_qp_add_constraint(context, qp, (double[]){1, 0}, 2, 1, 1));
        FAILS(siglq_qp_solve(context, qp, x, 2), SIGLQ_UNBOUNDED, "unbounded");
        OK(siglq_qp_add_constraint(context, qp, (double[]){1, 1}, 2, -INFINITY, 5));
        OK(siglq_qp_solve(context, qp, x, 2));
        OK(siglq_qp_read_multipliers(context, qp, y, 3));
        ALL_CLOSE(x, ((double[]){1, 4}), 2, 1e-9);
        ALL_CLOSE(y, ((double[]){0, -slope - (double)(i % 2), slope}), 3, 1e-9);
        OK(siglq_qp_add_constraint(context, qp, (double[]){-1, 1}, 2, 3.001, INFINITY));
        FAILS(siglq_qp_read_figure(context, qp, SIGLQ_QP_RANK, x), SIGLQ_UNAVAILABLE,
              "not been solved");
        FAILS(siglq_qp_solve(context, qp, x, 2), SIGLQ_INFEASIBLE, "together with the others");
    }
    siglq_qp *qp = new_qp(1, (double[]){1}, (double[]){0});
    OK(siglq_qp_add_constraint(context, qp, (double[]){0}, 1, 1, 2));
    FAILS(siglq_qp_solve(context, qp, &(double){0}, 1), SIGLQ_INFEASIBLE,
          "constraint 0 cannot hold");
}
END_TEST

START_TEST(bad_input_is_named)
{
    const double good[] = {1, 0, 0, 1};
    double x[2];
    siglq_qp *qp = NULL;
    INVALID(siglq_qp_create(context, 0, good, 0, good, 0, &qp), "unknowns is 0");
    INVALID(siglq_qp_create(context, 2, good, 3, good, 2, &qp), "hessian has length 3");
    INVALID(siglq_qp_create(context, 2, good, 4, (double[]){0, NAN}, 2, &qp), "gradient[1] is nan");
    INVALID(siglq_qp_create(context, 2, (double[]){1, 0, 1, 1}, 4, good, 2, &qp), "not symmetric");
    FAILS(siglq_qp_create(context, SIZE_MAX, good, 1, good, 2, &qp), SIGLQ_OVER_LIMIT, "bytes");
    qp = new_qp(2, good, good);
    FAILS(siglq_qp_read_multipliers(context, qp, NULL, 0), SIGLQ_UNAVAILABLE, "not been solved");
    INVALID(siglq_qp_add_constraint(context, qp, good, 3, 0, 1), "row has length 3");
    INVALID(siglq_qp_add_constraint(context, qp, good, 2, NAN, 1), "lower = nan");
    INVALID(siglq_qp_solve(context, qp, x, 1), "x has length 1");
    OK(siglq_qp_add_constraint(context, qp, good, 2, 0, 1));
    OK(siglq_qp_solve(context, qp, x, 2));
    INVALID(siglq_qp_read_figure(context, qp, 5, x), "figure is 5");
    INVALID(siglq_qp_read_multipliers(context, qp, x, 2), "multipliers has length 2");
    INVALID(siglq_qp_read_multipliers(context, qp, NULL, 1), "multipliers is NULL");
}
END_TEST

MAIN("qp", planted_solutions_are_found_at_any_rank_and_scale,
     singular_indefinite_and_unbounded_are_told_apart,
     constraints_end_a_ray_or_contradict_each_other, bad_input_is_named)
