/* Signature controls: read one, and save it. This header includes those that solve for one
 * (solver.h), judge it (result.h) and run it (live.h).
 *
 * The problem is given in lq.h. On sampled paths a control is set at each sample i, and held:
 *
 *     v = gain_i (X_i, 1) + theta S_i,    w = max(0, omega S_i),
 *     u_i = limit(v - clip(v, -w, w)).
 *
 * S_i, the features, is the signature of the noise so far, or a part of it, and then any extras:
 * the inputs and the season. Theta makes a prediction of them. The gain is Riccati feedback on the
 * state with a 1 appended, so its last column is an offset. Omega gives the half-width w of a
 * no-trade zone. limit() clips each control to its own limits, and to what keeps the states able to
 * meet theirs. The gain, the zone and the limits are optional; a control without a gain is called
 * open loop.
 *
 * An observation has a column for each noise, and then one for each input. What a getter points
 * to belongs to the control. The rules at the top of core.h apply. */
#ifndef SIGLQ_CONTROL_H
#define SIGLQ_CONTROL_H

#include <siglq/core.h>
#include <siglq/driver.h>
#include <siglq/live.h>
#include <siglq/lq.h>
#include <siglq/result.h>
#include <siglq/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes an open-loop control from `theta`, which is controls x words(noises + 1, level).
 * `transform` says how its observations become noise. */
SIGLQ_API siglq_status siglq_control_create(siglq_context *context, size_t controls, size_t noises,
                                            double horizon, size_t level, siglq_transform transform,
                                            const double *theta, size_t length,
                                            siglq_control **control);

/* Makes a copy, such as one that outlives a result. */
SIGLQ_API siglq_status siglq_control_copy(siglq_context *context, const siglq_control *control,
                                          siglq_control **copy);

/* Makes a copy that remembers how its data labelled the columns, so that they can be matched with
 * other data's. `count` is D + the inputs. A label that is NULL or empty is none. A control of
 * format 1 keeps no labels. Since 1.2.0. */
SIGLQ_API siglq_status siglq_control_copy_with_labels(siglq_context *context,
                                                      const siglq_control *control,
                                                      const char *const *labels, size_t count,
                                                      siglq_control **copy);

/* Frees a control. */
SIGLQ_API void siglq_control_free(siglq_control *control);

/* K. */
SIGLQ_API size_t siglq_control_get_controls(const siglq_control *control);

/* D. */
SIGLQ_API size_t siglq_control_get_noises(const siglq_control *control);

/* The number of inputs. Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_inputs(const siglq_control *control);

/* T. */
SIGLQ_API double siglq_control_get_horizon(const siglq_control *control);

/* M. */
SIGLQ_API size_t siglq_control_get_level(const siglq_control *control);

/* The transform of the first noise: that of the data it was fitted to, and otherwise the
 * difference. */
SIGLQ_API siglq_transform siglq_control_get_transform(const siglq_control *control);

/* The number of coefficients: K times the number of features. */
SIGLQ_API size_t siglq_control_get_length(const siglq_control *control);

/* Theta, K x features. */
SIGLQ_API const double *siglq_control_get_coefficients(const siglq_control *control);

/* Omega, K x features, or NULL without a no-trade zone. Since 1.2.0. */
SIGLQ_API const double *siglq_control_get_widths(const siglq_control *control);

/* The transform of each column. Since 1.1.0. */
SIGLQ_API const siglq_transform *siglq_control_get_transforms(const siglq_control *control);

/* The most letters other than time in any word: M unless the words were restricted. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_noise_degree(const siglq_control *control);

/* The number of spans: see siglq_solver_set_memory(). Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_memories(const siglq_control *control);

/* The spans, in steps, or NULL if there are none. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_spans(const siglq_control *control);

/* The steps before time 0 at which the signature starts. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_lookback(const siglq_control *control);

/* The period P of the season in steps, or 0 without one. Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_season_period(const siglq_control *control);

/* The periods C over which the season is averaged, or 0. Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_season_cycles(const siglq_control *control);

/* The steps before time 0 that the control needs: the greater of the look-back and P C.
 * Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_history(const siglq_control *control);

/* For each column its centre m and its scale s, if the control sees asinh((W - m) / s) in place of
 * its value W, and otherwise NULL. Since 1.2.0. */
SIGLQ_API const double *siglq_control_get_squash(const siglq_control *control);

/* How many features, the last ones, are no words of the signature: one for each input, and then
 * for each noise the season 1 to P steps ahead. A baseline has none. Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_extras(const siglq_control *control);

/* Writes the word of feature `index` into `word`, which has room for `capacity` letters (M + 1 is
 * enough), and its length into `length`. Letter 0 is time, 1 to D are the noises, and each span's D
 * memories follow. After those, each extra is a letter that stands alone. Since 1.1.0. */
SIGLQ_API siglq_status siglq_control_read_word(siglq_context *context, const siglq_control *control,
                                               size_t index, size_t *word, size_t capacity,
                                               size_t *length);

/* The steps of the even grid that a control with a gain, a memory or a history is tied to. Any
 * other control runs on any grid, and gives 0. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_steps(const siglq_control *control);

/* The states that the control observes: N with a gain, and otherwise 0. Since 1.1.0. */
SIGLQ_API size_t siglq_control_get_states(const siglq_control *control);

/* The gains, steps x K x siglq_control_get_gain_columns(), or NULL without. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_gains(const siglq_control *control);

/* The length of a row of the gains, or 0 without. It has the N states, then each noise whose value
 * the problem uses, and then the offset. Since 1.2.0. */
SIGLQ_API size_t siglq_control_get_gain_columns(const siglq_control *control);

/* Which noises those are, from 0 and rising, or NULL if there are none. Since 1.2.0. */
SIGLQ_API const size_t *siglq_control_get_gain_noises(const siglq_control *control);

/* Whether it was fitted to one endless run, whose states carry over from each horizon to the next
 * time 0. Since 1.2.0. */
SIGLQ_API int siglq_control_has_carry(const siglq_control *control);

/* The limits of one variable, or NULL if it has none: (steps + 1) x 2, the lower and the upper at
 * each sample, as the problem stated them, and infinite where there is no bound. A control's last
 * row repeats the one before. Since 1.1.0. */
SIGLQ_API const double *siglq_control_get_limits(const siglq_control *control,
                                                 siglq_variable variable, size_t index);

/* The problem's name for a control, or for a state that it observes, or NULL. A control of format 1
 * keeps no names. Since 1.1.0. */
SIGLQ_API const char *siglq_control_get_name(const siglq_control *control, siglq_variable variable,
                                             size_t index);

/* The problem's name for a column, or NULL. Since 1.2.0. */
SIGLQ_API const char *siglq_control_get_column_name(const siglq_control *control, size_t column);

/* The label of a column, or NULL: see siglq_control_copy_with_labels(). Since 1.2.0. */
SIGLQ_API const char *siglq_control_get_label(const siglq_control *control, size_t column);

/* Computes the control at each sample of one path, as siglq_live_push() would tick by tick.
 * It refuses a control with a gain or a history.
 * `observations` is points x columns, before the transform, and `values` is points x K. */
SIGLQ_API siglq_status siglq_control_evaluate(siglq_context *context, const siglq_control *control,
                                              size_t points, const double *times,
                                              const double *observations, double *values,
                                              size_t length);

/* ---- Saving and loading: portable, checksummed and exact to the bit ---- */

/* The format that the control is saved in: 1, which release 1.0.0 can load, for an open-loop
 * control of all the words and no other feature, with one of the first three transforms for all its
 * noises; otherwise 2. Since 1.1.0. */
SIGLQ_API int siglq_control_get_format(const siglq_control *control);

/* The bytes of the saved form. */
SIGLQ_API size_t siglq_control_get_saved_size(const siglq_control *control);

/* Writes the saved form to the start of `buffer`, which has room for `capacity` bytes. */
SIGLQ_API siglq_status siglq_control_save_buffer(siglq_context *context,
                                                 const siglq_control *control, void *buffer,
                                                 size_t capacity);

/* Reads a control from exactly the `size` bytes of its saved form.
 * SIGLQ_DAMAGED_FILE or SIGLQ_NEWER_FORMAT: the bytes cannot be trusted, or understood. */
SIGLQ_API siglq_status siglq_control_load_buffer(siglq_context *context, const void *buffer,
                                                 size_t size, siglq_control **control);

/* Writes the saved form to the file `path` as siglq_file_write() does: whatever happens, it holds
 * what it held before or the whole control. */
SIGLQ_API siglq_status siglq_control_save_file(siglq_context *context, const siglq_control *control,
                                               const char *path);

/* Reads a control from a regular file. Errors are those of siglq_control_load_buffer(), and
 * SIGLQ_IO_ERROR. */
SIGLQ_API siglq_status siglq_control_load_file(siglq_context *context, const char *path,
                                               siglq_control **control);

#ifdef __cplusplus
}
#endif

#endif
