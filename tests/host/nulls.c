/* A NULL in place of any pointer is an error that names it, and a getter of NULL is zero. */
#include <stdio.h>

#include "fixtures.h"

static size_t spoilt; /* the pointer that is NULL in this round, from 1 */
static size_t seen;
static const char *spoilt_name;

static bool spoil(const char *name)
{
    spoilt_name = ++seen == spoilt ? name : spoilt_name;
    return seen == spoilt;
}

/* Marks an argument that must not be NULL. The variable has the parameter's name. */
#define P(name) (spoil(#name) ? NULL : (name))

static bool next_round(const char *call, siglq_status status)
{
    const char *message = siglq_context_get_message(context);
    const bool more = seen >= spoilt;
    const bool named =
        more && (strcmp(spoilt_name, "context") == 0 ||
                 (strstr(message, spoilt_name) != NULL && strstr(message, "NULL") != NULL));
    ck_assert_msg(!more || (status == SIGLQ_INVALID_ARGUMENT && named), "%s without %s: %s (%s)",
                  call, spoilt_name, siglq_status_describe(status), message);
    ck_assert_msg(more || status == SIGLQ_OK, "%s: %s", call, message);
    seen = 0;
    spoilt = more ? spoilt + 1 : 1;
    return more;
}

/* Makes the call once without each marked argument, and then whole, when it must succeed. */
#define EACH(function, ...)                                                                        \
    for (spoilt = 1; next_round(#function, siglq_##function(P(context), __VA_ARGS__));) {          \
    }

/* The same for a constructor, whose last parameter is called `name`. */
#define EACH_NEW(type, name, function, ...)                                                        \
    do {                                                                                           \
        siglq_##type *made = NULL;                                                                 \
        EACH(function, __VA_ARGS__, spoil(#name) ? NULL : &made)                                   \
        keep_##type(made);                                                                         \
    } while (0)

#define DEFINE_KEEPER(type)                                                                        \
    static void release_##type(void *handle)                                                       \
    {                                                                                              \
        siglq_##type##_free(handle);                                                               \
    }                                                                                              \
    static void keep_##type(void *handle)                                                          \
    {                                                                                              \
        keep_handle(handle, release_##type);                                                       \
    }
DEFINE_KEEPER(report)
DEFINE_KEEPER(calendar)
DEFINE_KEEPER(windows)

START_TEST(words_tensors_and_signatures)
{
    size_t count[1], index[1], length[1], word[2] = {0}, points[] = {2};
    char text[16];
    double value[1], values[3] = {1, 2, 3}, signature[3], signatures[6];
    const double *first = values, *second = values, *increment = values;
    double *joined = signature;
    const siglq_tensor *a = new_tensor(2, 1, values), *b = a;
    siglq_tensor *result = new_tensor(2, 1, NULL), *tensor = result;
    EACH(word_count, 2, 2, P(count))
    EACH(word_encode, 2, P(word), 2, P(index))
    EACH(word_decode, 2, 1, P(word), 2, P(length))
    EACH(word_format, 2, 1, P(text), 16)
    EACH_NEW(tensor, tensor, tensor_create, 2, 1);
    EACH(tensor_set_values, P(tensor), P(values), 3)
    EACH(tensor_add, P(a), P(b), P(result))
    EACH(tensor_scale, P(a), 2, P(result))
    EACH(tensor_project, P(a), 0, P(result))
    EACH(tensor_concatenate, P(a), P(b), P(result))
    EACH(tensor_shuffle, P(a), P(b), P(result))
    EACH(tensor_pair, P(a), P(b), P(value))
    EACH(tensor_exp, P(a), P(result))
    EACH(tensor_log, P(a), P(result))
    EACH(tensor_invert, P(a), P(result))
    EACH(signature_compute, 1, 2, 2, NULL, P(values), P(signature), 3)
    EACH(signature_compute_batch, 1, 2, 1, P(points), NULL, P(values), P(signatures), 3)
    EACH(signature_compute_prefixes, 1, 2, 2, NULL, P(values), P(signatures), 6)
    EACH(signature_join, 2, 1, P(first), P(second), P(joined), 3)
    EACH(signature_extend, 2, 1, P(increment), P(signature), 3)
}
END_TEST

START_TEST(drivers_problems_and_programs)
{
    size_t points[] = {2};
    double times[] = {0, 1}, values[] = {1, 1, 0}, value[1], sums[5], gain[1], offset[1],
           state[1] = {1}, x[1], multipliers[1];
    const double *theta = values, *control = values, *hessian = values, *gradient = values,
                 *row = values;
    const siglq_driver *driver = fractional(0.5, 1, 2, 1);
    siglq_tensor *expected = new_tensor(2, 1, values), *sum = expected;
    EACH_NEW(driver, driver, driver_create_brownian, 1, 1);
    EACH_NEW(driver, driver, driver_create_expected, 1, 1, P(expected));
    EACH_NEW(driver, driver, driver_create_fractional, 1, 1, 0.5, 1, 1, 1);
    EACH_NEW(driver, driver, driver_create_paths, 1, 1, 1, P(points), P(times), P(values));
    EACH_NEW(driver, driver, driver_create_series, 1, 1, 2, P(values), 1, 1, SIGLQ_TRANSFORM_LOG);
    EACH_NEW(driver, slice, driver_slice, P(driver), 0, 1);
    INVALID(siglq_driver_create_callback(context, 1, 1, 1, 2, NULL, NULL, &(siglq_driver *){NULL}),
            "callback is NULL");
    EACH(driver_compute_expected, P(driver), P(expected))
    EACH(driver_accumulate_signatures, P(driver), P(sum))

    siglq_problem *problem = cook(tracking());
    siglq_quadratic *quadratic = exact_quadratic(problem, driver, 0);
    const siglq_quadratic *other = exact_quadratic(problem, driver, 0);
    siglq_riccati *riccati = NULL;
    OK(siglq_riccati_create(context, problem, &riccati));
    keep_riccati(riccati);
    EACH_NEW(riccati, riccati, riccati_create, P(problem));
    EACH(riccati_compute_feedback, P(riccati), 0, P(gain), 1, P(offset), 1)
    EACH_NEW(problem, problem, problem_create, 1, 1, 1, 1);
    EACH(problem_set_coefficient, P(problem), SIGLQ_COST_A, 0, P(values), 1)
    EACH(problem_set_calculus, P(problem), SIGLQ_CALCULUS_ITO)
    EACH(problem_add_constraint, P(problem), 1, P(state), 1, P(control), 1, 0, 0)
    EACH(problem_check, P(problem))
    EACH(problem_expand_state, P(problem), 0, P(theta), 1, 0, P(state), 1)
    EACH_NEW(quadratic, quadratic, quadratic_create_exact, P(problem), P(driver), 0);
    EACH_NEW(quadratic, quadratic, quadratic_create_truncated, P(problem), P(driver), 0, 1);
    EACH(quadratic_evaluate, P(quadratic), P(theta), 1, P(value))
    EACH(quadratic_merge, P(quadratic), P(other))
    EACH(quadratic_export_sums, P(quadratic), P(sums), 5)
    EACH(quadratic_import_sums, P(quadratic), P(sums), 5)

    siglq_qp *qp = NULL;
    OK(siglq_qp_create(context, 1, hessian, 1, gradient, 1, &qp));
    keep_qp(qp);
    EACH_NEW(qp, qp, qp_create, 1, P(hessian), 1, P(gradient), 1);
    EACH(qp_add_constraint, P(qp), P(row), 1, 0, 1)
    EACH(qp_solve, P(qp), P(x), 1)
    EACH(qp_read_figure, P(qp), SIGLQ_QP_RANK, P(value))
    EACH(qp_read_multipliers, P(qp), P(multipliers), 1)
    EACH(quadratic_read, P(quadratic), SIGLQ_QUADRATIC_VECTOR, P(values), 1)
    EACH(driver_read_path, P(driver), 0, P(times), P(values), 2, P(points))
}
END_TEST

START_TEST(controls_solvers_and_results)
{
    size_t points[1];
    double times[1] = {0}, values[1], value[1], states[2], controls[2];
    const double *theta = times, *observations = times, *observation = times;
    unsigned char buffer[48];
    const char *path = "nulls.siglq";
    siglq_problem *problem = cook(tracking());
    OK(siglq_problem_add_constraint(context, problem, 1, (double[]){1}, 1, NULL, 0, 0, 0));
    const siglq_driver *driver = fractional(0.5, 1, 2, 1);
    const siglq_quadratic *quadratic = exact_quadratic(problem, driver, 0);
    const siglq_result *result = solve(problem, NULL, 0);
    const siglq_control *control = siglq_result_get_control(result), *baseline = control;
    siglq_solver *solver = new_solver(0);
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    keep_live(live);
    EACH_NEW(control, control, control_create, 1, 1, 1, 0, SIGLQ_TRANSFORM_LOG, P(theta), 1);
    EACH_NEW(control, copy, control_copy, P(control));
    EACH(control_evaluate, P(control), 1, P(times), P(observations), P(values), 1)
    EACH(control_save_buffer, P(control), P(buffer), 48)
    EACH_NEW(control, control, control_load_buffer, P(buffer), 48);
    const void *bytes = buffer;
    EACH(file_write, P(path), P(bytes), 48)
    EACH(control_save_file, P(control), P(path))
    EACH_NEW(control, control, control_load_file, P(path));
    ck_assert_int_eq(remove(path), 0);
    EACH(result_read_figure, P(result), SIGLQ_FIGURE_COST, P(value))
    EACH(result_read_array, P(result), SIGLQ_ARRAY_MULTIPLIERS, P(values), 1)
    EACH_NEW(result, result, solver_run, P(solver), P(problem), P(driver));
    EACH_NEW(result, result, solver_run_quadratic, P(solver), P(problem), P(quadratic));
    EACH(solver_set_control_level, P(solver), 1)
    EACH(solver_set_tolerance, P(solver), 1)
    EACH(solver_set_state_level, P(solver), 1)
    EACH(solver_set_ridge, P(solver), 1)
    EACH(solver_set_auto_ridge, P(solver))
    EACH(solver_set_holdout, P(solver), 0)
    EACH_NEW(result, result, control_certify, P(control), P(problem));
    EACH_NEW(result, result, control_backtest, P(control), P(problem), P(driver), NULL, 0);
    EACH_NEW(result, result, control_compare, P(control), P(baseline), P(problem), P(driver));
    EACH(control_simulate, P(control), P(problem), P(driver), 0, P(states), P(controls), 2,
         P(points))
    EACH_NEW(live, live, live_create, P(control));
    EACH_NEW(live, copy, live_copy, P(live));
    EACH(live_push, P(live), 0, P(observation), 1, spoil("control") ? NULL : controls, 1)
    EACH(context_set_threads, 1)
    EACH(context_set_memory_limit, 1)
    EACH(context_set_progress, NULL, NULL)
    EACH(context_set_kernel, SIGLQ_KERNEL_PORTABLE)
    ck_assert_int_eq(siglq_solver_create(NULL, &solver), SIGLQ_INVALID_ARGUMENT);
    INVALID(siglq_solver_create(context, NULL), "solver is NULL");
}
END_TEST

START_TEST(the_terms_of_a_problem_and_observed_drivers)
{
    const size_t points[] = {2}, starts[] = {0};
    const double times[] = {0, 1}, values[] = {1, 1}, lower[] = {0}, upper[] = {1};
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL};
    const siglq_variable variable = SIGLQ_VARIABLE_CONTROL;
    const char *name = "rate";
    siglq_problem *problem = cook(tracking());
    EACH_NEW(driver, driver, driver_create_windows, 1, 1, 2, P(values), P(transforms), 0, 1, 1,
             P(starts));
    EACH_NEW(driver, driver, driver_create_observed, 1, 1, 1, P(points), P(times), P(values),
             P(transforms), 0);
    EACH(problem_set_table, P(problem), SIGLQ_COST_B, 1, P(times), P(values), 1)
    EACH(problem_add_limit, P(problem), variable, 0, 0, 1)
    EACH(problem_add_limit_at, P(problem), variable, 0, 0, 0, 1)
    EACH(problem_add_limit_table, P(problem), variable, 0, 1, P(times), P(lower), P(upper))
    EACH(problem_add_leg, P(problem), 0, 0, SIGLQ_LEG_CALL, SIGLQ_FIXING_LAST, 0, 1)
    EACH(problem_set_payoff, P(problem), NULL, NULL)
    EACH(problem_set_name, P(problem), variable, 0, P(name))
}
END_TEST

START_TEST(a_closed_loop_from_its_solver_to_its_ticks)
{
    size_t word[1], length[1];
    double output[1];
    const double covariance[] = {1}, spans[] = {2}, observation[] = {0}, state[] = {0};
    const siglq_problem *problem = cook(tracking());
    const siglq_driver *driver = fractional(0.3, 2, 4, 1);
    siglq_solver *solver = new_solver(1);
    EACH(solver_set_feedback, P(solver), 1)
    EACH(solver_set_covariance, P(solver), 1, P(covariance), 1)
    EACH(solver_set_noise_degree, P(solver), 1)
    EACH(solver_set_memory, P(solver), 1, P(spans))
    EACH_NEW(quadratic, quadratic, solver_assemble, P(solver), P(problem), P(driver));
    const siglq_control *control = siglq_result_get_control(run_solver(solver, problem, driver));
    const siglq_control *baseline = control;
    EACH(solver_set_steps, P(solver), 2)
    EACH(solver_set_auto_level, P(solver))
    EACH(control_read_word, P(control), 1, P(word), 1, P(length))
    EACH_NEW(result, result, control_certify_fractional, P(control), P(problem), P(driver));
    EACH_NEW(result, result, control_compare_paths, P(control), P(baseline), P(problem), P(driver),
             NULL, NULL, 4);
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    keep_live(live);
    EACH(live_push_history, P(live), -1, P(observation), 1)
    EACH(live_push_state, P(live), 0, P(observation), 1, P(state), 1,
         spoil("control") ? NULL : output, 1, NULL)
}
END_TEST

START_TEST(a_problem_in_words_from_its_text_to_its_report)
{
    const char *text = "horizon 1\nnoise w\nstate x\ncontrol u\nd(x) = u * dt + d(w)\n"
                       "cost c = (x^2 + u^2) * dt";
    const char *path = CASES "/order.lq", *labels[] = {"price"};
    siglq_problem *problem = NULL;
    OK(siglq_problem_parse(context, text, strlen(text), 0, NULL, NULL, &problem));
    keep_problem(problem);
    size_t size[1], points[1];
    double value[1], states[3], controls[3];
    EACH_NEW(problem, problem, problem_parse, P(text), strlen(text), 0, NULL, NULL);
    EACH_NEW(problem, problem, problem_load_file, P(path), 0, NULL, NULL);
    EACH(problem_print, P(problem), NULL, 0, P(size))
    text = "1 / 2";
    EACH(formula_evaluate, P(text), P(value))

    const siglq_driver *driver = fractional(0.3, 2, 4, 1);
    siglq_solver *solver = new_solver(1);
    OK(siglq_solver_set_feedback(context, solver, 1));
    const siglq_result *result = run_solver(solver, problem, driver);
    const siglq_control *control = siglq_result_get_control(result);
    EACH_NEW(report, report, report_create_solve, P(problem), P(solver), P(result), NULL, NULL, 0);
    result = backtest(control, problem, driver);
    EACH_NEW(report, report, report_create_test, P(problem), P(control), P(result), NULL, NULL, 0);
    EACH_NEW(control, copy, control_copy_with_labels, P(control), P(labels), 1);
    EACH_NEW(result, result, control_simulate_paths, P(control), P(problem), P(driver), 0, 1,
             P(states), P(controls), 3, P(points));
    EACH(solver_set_squash, P(solver), 1)
    EACH(solver_set_season, P(solver), 2, 2)
    EACH(solver_set_lookback, P(solver), 0)
    EACH(solver_set_sum, P(solver), NULL, NULL)

    unsigned char buffer[512];
    siglq_live *live = NULL;
    OK(siglq_live_create(context, control, &live));
    keep_live(live);
    EACH(live_save_snapshot, P(live), P(buffer), sizeof buffer, P(size))
    EACH_NEW(live, live, live_load_snapshot, P(control), P(buffer), *size);
}
END_TEST

START_TEST(a_calendar)
{
    const double values[] = {1, 2};
    const siglq_transform transforms[] = {SIGLQ_TRANSFORM_LEVEL};
    siglq_calendar *calendar = NULL;
    OK(siglq_calendar_create(context, 1, &calendar));
    keep_calendar(calendar);
    EACH_NEW(calendar, calendar, calendar_create, 1);
    EACH_NEW(windows, windows, calendar_cut, P(calendar), 1, 1, 2, NULL, NULL, P(values),
             P(transforms), NULL);
    EACH(calendar_set_stride, P(calendar), 1)
    EACH(calendar_set_start, P(calendar), 0)
    EACH(calendar_set_lookback, P(calendar), 0)
    EACH(calendar_set_max_gap, P(calendar), 1)
    EACH(calendar_set_every, P(calendar), 1)
}
END_TEST

#define ZERO_AT(getter) ck_assert(!siglq_##getter(NULL, 0))
#define ZERO(getter) ck_assert(!siglq_##getter(NULL))

START_TEST(getters_of_null_are_zero_and_freeing_it_is_allowed)
{
    ZERO(context_get_threads);
    ZERO(context_get_memory_limit);
    ZERO(context_get_kernel);
    ZERO(tensor_get_letters);
    ZERO(tensor_get_level);
    ZERO(tensor_get_length);
    ZERO(tensor_get_values);
    ZERO(driver_get_noises);
    ZERO(driver_get_horizon);
    ZERO(driver_get_paths);
    ZERO(driver_get_max_points);
    ZERO(problem_get_states);
    ZERO(problem_get_controls);
    ZERO(problem_get_noises);
    ZERO(problem_get_horizon);
    ZERO(problem_get_constraints);
    ZERO(problem_has_payoff);
    ZERO(quadratic_get_unknowns);
    ZERO(quadratic_get_paths);
    ZERO(quadratic_get_sums_length);
    ZERO(riccati_get_cost);
    ZERO(control_get_controls);
    ZERO(control_get_noises);
    ZERO(control_get_horizon);
    ZERO(control_get_level);
    ZERO(control_get_transform);
    ZERO(control_get_length);
    ZERO(control_get_coefficients);
    ZERO(control_get_saved_size);
    ZERO(control_get_transforms);
    ZERO(control_get_noise_degree);
    ZERO(control_get_memories);
    ZERO(control_get_spans);
    ZERO(control_get_lookback);
    ZERO(control_get_steps);
    ZERO(control_get_states);
    ZERO(control_get_gains);
    ZERO(control_get_format);
    ZERO(result_get_baseline);
    ZERO(result_get_control);
    ZERO(result_get_holdout);
    ZERO(context_get_errno);
    ZERO(problem_get_inputs);
    ZERO(problem_get_costs);
    ZERO(problem_has_objective);
    ZERO(problem_get_mean_weight);
    ZERO(problem_get_shortfall_weight);
    ZERO(problem_get_shortfall_share);
    ZERO(problem_has_carry);
    ZERO(control_get_inputs);
    ZERO(control_get_widths);
    ZERO(control_get_season_period);
    ZERO(control_get_season_cycles);
    ZERO(control_get_history);
    ZERO(control_get_squash);
    ZERO(control_get_extras);
    ZERO(control_get_gain_columns);
    ZERO(control_get_gain_noises);
    ZERO(control_has_carry);
    ZERO(live_is_running);
    ZERO(report_get_text);
    ZERO(windows_get_driver);
    ZERO(windows_get_rows);
    ZERO(windows_get_starts);
    ZERO(windows_get_times);
    ZERO(windows_get_offsets);
    ZERO_AT(problem_get_column_name);
    ZERO_AT(problem_has_transform);
    ZERO_AT(problem_get_transform);
    ZERO_AT(problem_uses_value);
    ZERO_AT(problem_get_cost_name);
    ZERO_AT(problem_is_carried);
    ZERO_AT(control_get_column_name);
    ZERO_AT(control_get_label);
    ZERO_AT(windows_get_warning);
    ZERO_AT(windows_get_warning_text);
    ZERO_AT(windows_get_warning_value);
    ZERO_AT(windows_get_warning_row);
    ck_assert(!siglq_result_has_figure(NULL, SIGLQ_FIGURE_COST) &&
              !siglq_result_get_warning(NULL, 0) && !siglq_result_get_warning_text(NULL, 0));
    ck_assert(!siglq_problem_get_name(NULL, SIGLQ_VARIABLE_STATE, 0) &&
              !siglq_control_get_name(NULL, SIGLQ_VARIABLE_STATE, 0) &&
              !siglq_control_get_limits(NULL, SIGLQ_VARIABLE_STATE, 0) &&
              !siglq_result_get_array_length(NULL, SIGLQ_ARRAY_TERMINAL_MEAN));
    siglq_context_free(NULL);
    siglq_tensor_free(NULL);
    siglq_driver_free(NULL);
    siglq_problem_free(NULL);
    siglq_quadratic_free(NULL);
    siglq_riccati_free(NULL);
    siglq_qp_free(NULL);
    siglq_control_free(NULL);
    siglq_solver_free(NULL);
    siglq_result_free(NULL);
    siglq_live_free(NULL);
    siglq_report_free(NULL);
    siglq_calendar_free(NULL);
    siglq_windows_free(NULL);
    siglq_live_reset(NULL);
}
END_TEST

MAIN("nulls", words_tensors_and_signatures, drivers_problems_and_programs,
     controls_solvers_and_results, the_terms_of_a_problem_and_observed_drivers,
     a_closed_loop_from_its_solver_to_its_ticks, a_problem_in_words_from_its_text_to_its_report,
     a_calendar, getters_of_null_are_zero_and_freeing_it_is_allowed)
