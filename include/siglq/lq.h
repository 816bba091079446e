/* The linear-quadratic problem, its cost as a quadratic in the control, and its Riccati solution.
 *
 * With N states X, K controls u and D noises W on [0, T], from X(0) = x0:
 *
 *     dX = (b0 + b1 u + b2 X) dt + sum_d (sigma0[:,d] + sigma1[:,d,:] u + sigma2[:,d,:] X) o dW_d
 *     J  = E[ integral (X'AX + u'Bu + 2X'Fu + 2C'X + 2D'u) dt + Y'E Y + 2G'Y ] + trace(V Cov Y)
 *
 * where Y = X(T) - payoff, and the payoff is a function of the noise's path, zero unless set.
 * sigma1, V, a payoff, tables and limits need sampled paths, except where a function says
 * otherwise. A function that cannot serve one of them refuses it by name.
 *
 * An open-loop control of level M is u_k(t) = sum_w theta[k][w] S^w(t) over the words of length M
 * or less, where S(t) is the signature of (t, W) on [0, t]. `theta` is K x words, and its K * words
 * entries are the unknowns. control.h adds feedback to this. The rules at the top of core.h apply.
 */
#ifndef SIGLQ_LQ_H
#define SIGLQ_LQ_H

#include <siglq/core.h>
#include <siglq/driver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The problem ---- */

typedef struct siglq_problem siglq_problem;

/* The coefficients and their shapes. All but x0, E, G and V may depend on t. */
typedef enum siglq_coefficient {
    SIGLQ_INITIAL_STATE = 0,    /* x0: N */
    SIGLQ_DYNAMICS_B0 = 1,      /* N */
    SIGLQ_DYNAMICS_B1 = 2,      /* N x K */
    SIGLQ_DYNAMICS_B2 = 3,      /* N x N */
    SIGLQ_DYNAMICS_SIGMA0 = 4,  /* N x D */
    SIGLQ_DYNAMICS_SIGMA2 = 5,  /* N x D x N */
    SIGLQ_COST_A = 6,           /* N x N, symmetric */
    SIGLQ_COST_B = 7,           /* K x K, symmetric: see siglq_problem_check() */
    SIGLQ_COST_C = 8,           /* N */
    SIGLQ_COST_D = 9,           /* K */
    SIGLQ_COST_E = 10,          /* N x N, symmetric */
    SIGLQ_COST_F = 11,          /* N x K */
    SIGLQ_COST_G = 12,          /* N */
    SIGLQ_DYNAMICS_SIGMA1 = 13, /* N x D x K. Since 1.1.0. */
    SIGLQ_COST_V = 14           /* N x N, symmetric and semidefinite. Since 1.1.0. */
} siglq_coefficient;

/* The key of a coefficient in a problem file, such as "x0", "dynamics.b1" or "cost.A", as a static
 * string; NULL past the last coefficient. Since 1.1.0. */
SIGLQ_API const char *siglq_coefficient_get_key(siglq_coefficient coefficient);

/* Its shape, a letter for each axis, such as "NK"; NULL past the last. Since 1.1.0. */
SIGLQ_API const char *siglq_coefficient_get_shape(siglq_coefficient coefficient);

/* 1 if it may depend on t, else 0. Since 1.1.0. */
SIGLQ_API int siglq_coefficient_may_vary(siglq_coefficient coefficient);

/* What a limit or a name belongs to, with an index from 0. Since 1.1.0. */
typedef enum siglq_variable {
    SIGLQ_VARIABLE_STATE = 0,
    SIGLQ_VARIABLE_CONTROL = 1
} siglq_variable;

/* How the noise integral is read. It matters only with sigma2, since a control is held over each
 * step. Ito with sigma2 != 0 is accepted for Brownian noise only: the closed form, or fractional
 * paths of Hurst index 0.5. */
typedef enum siglq_calculus {
    SIGLQ_CALCULUS_STRATONOVICH = 0,
    SIGLQ_CALCULUS_ITO = 1
} siglq_calculus;

/* Makes a Stratonovich problem with every coefficient zero and no constraints. `states`, `controls`
 * and `noises` are 1 to 1024 each, and `horizon` is positive. */
SIGLQ_API siglq_status siglq_problem_create(siglq_context *context, size_t states, size_t controls,
                                            size_t noises, double horizon, siglq_problem **problem);

/* Frees a problem. */
SIGLQ_API void siglq_problem_free(siglq_problem *problem);

/* N: of a problem in words, the states that it declares. */
SIGLQ_API size_t siglq_problem_get_states(const siglq_problem *problem);

/* K. */
SIGLQ_API size_t siglq_problem_get_controls(const siglq_problem *problem);

/* D. */
SIGLQ_API size_t siglq_problem_get_noises(const siglq_problem *problem);

/* T. */
SIGLQ_API double siglq_problem_get_horizon(const siglq_problem *problem);

/* The number of constraints. */
SIGLQ_API size_t siglq_problem_get_constraints(const siglq_problem *problem);

/* Sets the term of `coefficient` that multiplies t^power; `power` is at most 32. A, B, E and V must
 * be symmetric to 1e-10 of their largest entry, and are made exactly so. It replaces any table. */
SIGLQ_API siglq_status siglq_problem_set_coefficient(siglq_context *context, siglq_problem *problem,
                                                     siglq_coefficient coefficient, size_t power,
                                                     const double *values, size_t length);

/* Makes `coefficient` a table, in place of all its terms. `values` holds `rows` arrays of its
 * shape, each in force from its entry of `times` to the next. The times start at 0 and rise. They
 * need not be samples, and rows past T play no part. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_set_table(siglq_context *context, siglq_problem *problem,
                                               siglq_coefficient coefficient, size_t rows,
                                               const double *times, const double *values,
                                               size_t length);

/* Sets how the noise integral is read. */
SIGLQ_API siglq_status siglq_problem_set_calculus(siglq_context *context, siglq_problem *problem,
                                                  siglq_calculus calculus);

/* Asks for lower <= E[state' X(time) + control' u(time)] <= upper, with `time` in [0, T]. `state`
 * has N entries and `control` K; either may be NULL with length 0. A missing bound is -INFINITY or
 * INFINITY, and lower == upper is an equality. A held control at T is that of the last step.
 * A problem takes at most 10000 constraints. */
SIGLQ_API siglq_status siglq_problem_add_constraint(siglq_context *context, siglq_problem *problem,
                                                    double time, const double *state,
                                                    size_t state_length, const double *control,
                                                    size_t control_length, double lower,
                                                    double upper);

/* Limits a state or a control to [lower, upper] on every path, at every sample. A missing bound is
 * -INFINITY or INFINITY. Where a variable has several limits, all hold. Limits need a solver with
 * feedback, and do not go with constraints or partial sums. A state can be limited only if no noise
 * reaches it and exactly one control does; a solve refuses any other. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_add_limit(siglq_context *context, siglq_problem *problem,
                                               siglq_variable variable, size_t index, double lower,
                                               double upper);

/* The same at one `time` only, which must be a sample of the paths that are solved for. A control
 * is limited on the step that starts then, or at T on the last step. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_add_limit_at(siglq_context *context, siglq_problem *problem,
                                                  siglq_variable variable, size_t index,
                                                  double time, double lower, double upper);

/* The same with bounds that change: `times`, `lower` and `upper` have `rows` entries, as for
 * siglq_problem_set_table(). A control obeys every row that its step touches. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_add_limit_table(siglq_context *context, siglq_problem *problem,
                                                     siglq_variable variable, size_t index,
                                                     size_t rows, const double *times,
                                                     const double *lower, const double *upper);

/* What a leg of a payoff pays, for the value w that it reads from one noise. Since 1.1.0. */
typedef enum siglq_leg {
    SIGLQ_LEG_CALL = 0,    /* max(w - strike, 0) */
    SIGLQ_LEG_PUT = 1,     /* max(strike - w, 0) */
    SIGLQ_LEG_DIGITAL = 2, /* 1 if w > strike, else 0 */
    SIGLQ_LEG_FORWARD = 3  /* w - strike */
} siglq_leg;

/* The value w that a leg reads. Since 1.1.0. */
typedef enum siglq_fixing {
    SIGLQ_FIXING_LAST = 0, /* the noise at T */
    SIGLQ_FIXING_MEAN = 1, /* its mean over the samples after the first */
    SIGLQ_FIXING_MAX = 2,  /* its largest over all the samples */
    SIGLQ_FIXING_MIN = 3   /* its least */
} siglq_fixing;

/* Adds `quantity` times a leg on `noise` to the payoff's entry `state`. The strike is in the units
 * of the noise, after any transform, so 0 is at the money. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_add_leg(siglq_context *context, siglq_problem *problem,
                                             size_t state, size_t noise, siglq_leg leg,
                                             siglq_fixing fixing, double strike, double quantity);

/* Writes the N entries of `payoff`, which are zero on entry, for one path as
 * siglq_driver_read_path() gives it. It returns 0, or anything else to fail the call with
 * SIGLQ_IO_ERROR; an entry that is not finite is SIGLQ_INVALID_ARGUMENT. It is asked more than once
 * for a path, and must give the same payoff each time. With a context of several threads it is
 * called from all of them at once. It must return normally. Since 1.1.0. */
typedef int (*siglq_payoff_fn)(void *user_data, size_t points, const double *times,
                               const double *values, double *payoff);

/* Makes the payoff the sum of its legs and of this function of the path, in place of an earlier
 * function. NULL removes it. `user_data` must outlive the problem's use. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_set_payoff(siglq_context *context, siglq_problem *problem,
                                                siglq_payoff_fn callback, void *user_data);

/* 1 if the problem has a leg or a payoff function, else 0. Since 1.1.0. */
SIGLQ_API int siglq_problem_has_payoff(const siglq_problem *problem);

/* Names a state or a control, for messages and reports. The name is any 1 to 255 bytes, and is kept
 * as it is. Since 1.1.0. */
SIGLQ_API siglq_status siglq_problem_set_name(siglq_context *context, siglq_problem *problem,
                                              siglq_variable variable, size_t index,
                                              const char *name);

/* That name, which the problem owns, or NULL if there is none. Since 1.1.0. */
SIGLQ_API const char *siglq_problem_get_name(const siglq_problem *problem, siglq_variable variable,
                                             size_t index);

/* Checks what no single setter can: that B(t) is positive definite on all of [0, T], or with sigma1
 * semidefinite. Every call that uses a problem does this too. Limits are checked by a solve, which
 * knows the grid. */
SIGLQ_API siglq_status siglq_problem_check(siglq_context *context, const siglq_problem *problem);

/* Computes the state tensor of the control `theta` (K x words of `control_level`), truncated at
 * `state_level`: X_n(t) = sum_w state[n][w] S^w(t). `state` is N x words of `state_level`. */
SIGLQ_API siglq_status siglq_problem_expand_state(siglq_context *context,
                                                  const siglq_problem *problem,
                                                  size_t control_level, const double *theta,
                                                  size_t theta_length, size_t state_level,
                                                  double *state, size_t state_length);

/* ---- Problems in words. All of these are since 1.2.0. ----
 *
 *     horizon 1
 *     noise move
 *     state inventory = 1
 *     control rate
 *     d(inventory) = -rate * dt
 *     cost impact = 0.1 * rate^2 * dt
 *     cost slippage = -move * rate * dt
 *     limit inventory == 0 at 1
 *
 * The manual's language.md has the rest. Such a problem takes more limits, constraints, legs and
 * names as any other does. Of its coefficients only x0 can be set: the others are
 * SIGLQ_UNAVAILABLE, so that the named costs always add up to the cost. */

/* Makes and checks the problem that `size` bytes of `text` state, in UTF-8, UTF-16 or UTF-32. Each
 * of `constants` `names`, in UTF-8, gets its entry of `values` in place of what its `const`
 * statement says; with none, both may be NULL. The locale plays no part. SIGLQ_INVALID_ARGUMENT: a
 * mistake, whose message gives its line and column, or a text past 32 MiB. */
SIGLQ_API siglq_status siglq_problem_parse(siglq_context *context, const void *text, size_t size,
                                           size_t constants, const char *const *names,
                                           const double *values, siglq_problem **problem);

/* The same for the text in the file or pipe `path`. It does not read JSON, which the command
 * `siglq show` turns into words. */
SIGLQ_API siglq_status siglq_problem_load_file(siglq_context *context, const char *path,
                                               size_t constants, const char *const *names,
                                               const double *values, siglq_problem **problem);

/* Writes any problem, multiplied out, as UTF-8 that siglq_problem_parse() reads back to the same
 * problem, to rounding. `size` gets its bytes, with the NUL that ends them. To ask for that alone,
 * pass a NULL `text` and a `capacity` of 0. In a name, "_" replaces what the language does not
 * allow, and a clash gets a number. A payoff function gets a line that does not read back. */
SIGLQ_API siglq_status siglq_problem_print(siglq_context *context, const siglq_problem *problem,
                                           char *text, size_t capacity, size_t *size);

/* Computes a formula of numbers, such as "20 / 250", as a `const` statement would. */
SIGLQ_API siglq_status siglq_formula_evaluate(siglq_context *context, const char *text,
                                              double *value);

/* The number of inputs. A driver has a column for each noise, and then for each of these. */
SIGLQ_API size_t siglq_problem_get_inputs(const siglq_problem *problem);

/* The name of such a column, which the problem owns, or NULL if there is none. */
SIGLQ_API const char *siglq_problem_get_column_name(const siglq_problem *problem, size_t column);

/* 1 if the text states the transform of a column, as it does for every input, else 0. */
SIGLQ_API int siglq_problem_has_transform(const siglq_problem *problem, size_t column);

/* That transform, or else SIGLQ_TRANSFORM_DIFFERENCE. */
SIGLQ_API siglq_transform siglq_problem_get_transform(const siglq_problem *problem, size_t column);

/* 1 if a formula uses the value of a noise, else 0. Each such noise counts as one more state, after
 * the N, in a gain and in siglq_problem_expand_state(), and nowhere else. */
SIGLQ_API int siglq_problem_uses_value(const siglq_problem *problem, size_t noise);

/* The number of named costs. */
SIGLQ_API size_t siglq_problem_get_costs(const siglq_problem *problem);

/* The name of one, which the problem owns, or NULL past the last. */
SIGLQ_API const char *siglq_problem_get_cost_name(const siglq_problem *problem, size_t index);

/* 1 if the text has `minimise A * mean + B * shortfall(SHARE)`, else 0. */
SIGLQ_API int siglq_problem_has_objective(const siglq_problem *problem);

/* A, which is 1 without that statement. */
SIGLQ_API double siglq_problem_get_mean_weight(const siglq_problem *problem);

/* B, or 0. */
SIGLQ_API double siglq_problem_get_shortfall_weight(const siglq_problem *problem);

/* SHARE, or 0. */
SIGLQ_API double siglq_problem_get_shortfall_share(const siglq_problem *problem);

/* 1 if the text has `carry`, else 0. */
SIGLQ_API int siglq_problem_has_carry(const siglq_problem *problem);

/* 1 if that names this state, else 0. */
SIGLQ_API int siglq_problem_is_carried(const siglq_problem *problem, size_t state);

/* ---- The cost as a quadratic ---- */

/* J(theta) = theta' H theta + 2 gamma' theta + c, and each constraint's expectation as an affine
 * function of theta. From a sampled driver it is a mean over paths, and such partial sums merge. */
typedef struct siglq_quadratic siglq_quadratic;

/* The parts of a quadratic and their shapes, with n unknowns and m constraints. */
typedef enum siglq_quadratic_part {
    SIGLQ_QUADRATIC_MATRIX = 0,     /* H: n x n, symmetric */
    SIGLQ_QUADRATIC_VECTOR = 1,     /* gamma: n */
    SIGLQ_QUADRATIC_CONSTANT = 2,   /* c: 1 */
    SIGLQ_QUADRATIC_CONSTRAINTS = 3 /* m x (n + 1): the factors of theta, then a constant */
} siglq_quadratic_part;

/* Assembles the true cost, with no truncation of the state: in closed form for Brownian noise, and
 * for a sampled driver with the control held between samples, in memory that does not grow with
 * the paths. The driver has the problem's noises and horizon; an expected signature is refused. */
SIGLQ_API siglq_status siglq_quadratic_create_exact(siglq_context *context,
                                                    const siglq_problem *problem,
                                                    const siglq_driver *driver,
                                                    size_t control_level,
                                                    siglq_quadratic **quadratic);

/* Assembles the objective of the paper's scheme, with the state truncated at `state_level`. It is
 * not the cost of a control, and can lie far below the optimum. A supplied expected signature
 * needs a level of at most 2 max(L, M) + 1 + the cost's degree (the message of a failure gives
 * the level), and can serve constraints at times 0 and T only. */
SIGLQ_API siglq_status siglq_quadratic_create_truncated(siglq_context *context,
                                                        const siglq_problem *problem,
                                                        const siglq_driver *driver,
                                                        size_t control_level, size_t state_level,
                                                        siglq_quadratic **quadratic);

/* Frees a quadratic. */
SIGLQ_API void siglq_quadratic_free(siglq_quadratic *quadratic);

/* The number of unknowns, n. */
SIGLQ_API size_t siglq_quadratic_get_unknowns(const siglq_quadratic *quadratic);

/* The number of paths averaged: 0 unless the driver was sampled. */
SIGLQ_API size_t siglq_quadratic_get_paths(const siglq_quadratic *quadratic);

/* Copies one part out. */
SIGLQ_API siglq_status siglq_quadratic_read(siglq_context *context,
                                            const siglq_quadratic *quadratic,
                                            siglq_quadratic_part part, double *values,
                                            size_t length);

/* Computes J(theta); `length` is n. */
SIGLQ_API siglq_status siglq_quadratic_evaluate(siglq_context *context,
                                                const siglq_quadratic *quadratic,
                                                const double *theta, size_t length, double *value);

/* Makes `quadratic` the mean over its own paths and those of `other`. Both come from sampled
 * drivers with the same transforms, for the same problem, levels, features and gain. */
SIGLQ_API siglq_status siglq_quadratic_merge(siglq_context *context, siglq_quadratic *quadratic,
                                             const siglq_quadratic *other);

/* The length of the array of siglq_quadratic_export_sums(): (n + 1)(n + 2) / 2 + m (n + 1) + 2,
 * and with V, N (n + 1) more. */
SIGLQ_API size_t siglq_quadratic_get_sums_length(const siglq_quadratic *quadratic);

/* Writes the sums over the paths of a sampled driver. Arrays of the same problem and levels may be
 * added entry by entry, as MPI_SUM does; they are for transport within one release, not storage. */
SIGLQ_API siglq_status siglq_quadratic_export_sums(siglq_context *context,
                                                   const siglq_quadratic *quadratic, double *sums,
                                                   size_t length);

/* Replaces the contents of `quadratic` by exported sums. Sums of another problem or other levels
 * are refused. */
SIGLQ_API siglq_status siglq_quadratic_import_sums(siglq_context *context,
                                                   siglq_quadratic *quadratic, const double *sums,
                                                   size_t length);

/* ---- The Riccati solution ---- */

/* The optimum over all controls under Brownian noise: u(t) = gain(t) X(t) + offset(t). */
typedef struct siglq_riccati siglq_riccati;

/* Solves the Riccati equation of a problem without constraints. It serves sigma1 and tables.
 * SIGLQ_UNBOUNDED: the solution blows up before time 0, so the cost is not convex in the control.
 * SIGLQ_OVER_LIMIT: the dynamics or the optimal feedback have a rate above about 1e6 / T. */
SIGLQ_API siglq_status siglq_riccati_create(siglq_context *context, const siglq_problem *problem,
                                            siglq_riccati **riccati);

/* Frees a Riccati solution. */
SIGLQ_API void siglq_riccati_free(siglq_riccati *riccati);

/* The optimal cost from x0. */
SIGLQ_API double siglq_riccati_get_cost(const siglq_riccati *riccati);

/* Computes the feedback at `time` in [0, T]: `gain` is K x N, with its sign, and `offset` K. */
SIGLQ_API siglq_status siglq_riccati_compute_feedback(siglq_context *context,
                                                      const siglq_riccati *riccati, double time,
                                                      double *gain, size_t gain_length,
                                                      double *offset, size_t offset_length);

#ifdef __cplusplus
}
#endif

#endif
