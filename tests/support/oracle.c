/* Slow answers that share no code, and no method, with the library. */
#include "oracle.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

enum {
    MOST = 4 /* states, controls or noises of a problem that an oracle can solve */
};

double *oracle_signature(size_t channels, size_t level, size_t points, const double *times,
                         const double *values)
{
    const size_t letters = channels + (times != NULL);
    ck_assert_uint_gt(letters, 0);
    const size_t words = count_words(letters, level);
    long double *signature = scratch(words, sizeof *signature);
    long double *step = scratch(letters, sizeof *step);
    signature[0] = 1;
    for (size_t i = 1; i < points; i++) {
        for (size_t c = 0; c < channels; c++) {
            step[letters - channels + c] =
                (long double)values[i * channels + c] - values[(i - 1) * channels + c];
        }
        if (times != NULL) {
            step[0] = (long double)times[i] - times[i - 1];
        }
        for (size_t w = words - 1; w > 0; w--) {
            long double tail = 1;
            for (size_t head = w, length = 1; head > 0; length++) {
                tail *= step[(head - 1) % letters] / length;
                head = (head - 1) / letters;
                signature[w] += signature[head] * tail;
            }
        }
    }
    double *rounded = doubles(words);
    for (size_t w = 0; w < words; w++) {
        rounded[w] = (double)signature[w];
    }
    return rounded;
}

double level_error(size_t letters, size_t level, const double *actual, const double *expected)
{
    double worst = 0;
    for (size_t n = 0, w = 0; n <= level; n++) {
        double largest = 0;
        double difference = 0;
        for (const size_t end = count_words(letters, n); w < end; w++) {
            largest = fmax(largest, fabs(expected[w]));
            difference =
                isnan(actual[w]) ? INFINITY : fmax(difference, fabs(actual[w] - expected[w]));
        }
        worst = difference > 0 ? fmax(worst, difference / largest) : worst;
    }
    return worst;
}

void oracle_coefficient(const recipe *self, siglq_coefficient coefficient, double t, double *values)
{
    for (size_t i = 0; i < coefficient_length(self, coefficient); i++) {
        values[i] = 0;
        for (size_t power = TERMS; power-- > 0;) {
            const double *term = self->terms[coefficient][power];
            values[i] = values[i] * t + (term != NULL ? term[i] : 0);
        }
    }
}

typedef struct snapshot {
    double x0[64], b0[64], b1[64], b2[64], sigma0[64], sigma2[64];
    double a[64], b[64], c[64], d[64], e[64], f[64], g[64], sigma1[64], v[64];
} snapshot;

static snapshot coefficients_at(const recipe *self, double t)
{
    snapshot at = {.x0 = {0}};
    double *all[] = {at.x0, at.b0, at.b1, at.b2, at.sigma0, at.sigma2, at.a, at.b,
                     at.c,  at.d,  at.e,  at.f,  at.g,      at.sigma1, at.v};
    for (siglq_coefficient c = 0; (int)c < COEFFICIENTS; c++) {
        oracle_coefficient(self, c, t, all[c]);
    }
    return at;
}

/* x' matrix y. */
static double form(size_t rows, size_t columns, const double *x, const double *matrix,
                   const double *y)
{
    double sum = 0;
    for (size_t i = 0; i < rows * columns; i++) {
        sum += x[i / columns] * matrix[i] * y[i % columns];
    }
    return sum;
}

static const double ONE[] = {1};

static void integrate(gsl_odeiv2_system system, double from, double to, double *y)
{
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd,
                                                              (to - from) / 4, 1e-15, 1e-14);
    const int status = gsl_odeiv2_driver_apply(driver, &from, to, y);
    gsl_odeiv2_driver_free(driver);
    ck_assert_int_eq(status, GSL_SUCCESS);
}

typedef struct held_step {
    const recipe *recipe;
    double u[MOST];
    double slope[MOST];
} held_step;

/* y = (X, the running cost). */
static int held_derivative(double t, const double *y, double *rate, void *data)
{
    const held_step *step = data;
    const size_t n = step->recipe->n;
    const size_t k = step->recipe->k;
    const size_t d = step->recipe->d;
    const snapshot at = coefficients_at(step->recipe, t);
    for (size_t i = 0; i < n; i++) {
        rate[i] = at.b0[i] + form(1, k, ONE, at.b1 + i * k, step->u) +
                  form(1, n, ONE, at.b2 + i * n, y) +
                  form(1, d, ONE, at.sigma0 + i * d, step->slope) +
                  form(d, k, step->slope, at.sigma1 + i * d * k, step->u) +
                  form(d, n, step->slope, at.sigma2 + i * d * n, y);
    }
    rate[n] = form(n, n, y, at.a, y) + form(k, k, step->u, at.b, step->u) +
              2 * (form(n, k, y, at.f, step->u) + form(1, n, ONE, at.c, y) +
                   form(1, k, ONE, at.d, step->u));
    return GSL_SUCCESS;
}

double oracle_held(const recipe *self, const siglq_control *control, const path_set *paths,
                   size_t index, double until, double *z)
{
    const double *times = paths->times + paths->starts[index];
    const double *values = paths->values + paths->starts[index] * self->d;
    const size_t level = siglq_control_get_level(control);
    const size_t words = count_words(self->d + 1, level);
    const snapshot at = coefficients_at(self, 0);
    held_step step = {.recipe = self};
    double y[MOST + 1] = {0};
    memcpy(y, at.x0, self->n * sizeof *y);
    for (size_t i = 0; i + 1 < paths->points[index] && times[i] <= until; i++) {
        const double *signature = oracle_signature(self->d, level, i + 1, times, values);
        for (size_t k = 0; k < self->k; k++) {
            step.u[k] =
                form(1, words, ONE, siglq_control_get_coefficients(control) + k * words, signature);
        }
        for (size_t d = 0; d < self->d; d++) {
            step.slope[d] = (values[(i + 1) * self->d + d] - values[i * self->d + d]) /
                            (times[i + 1] - times[i]);
        }
        if (times[i] < until) {
            integrate((gsl_odeiv2_system){held_derivative, NULL, self->n + 1, &step}, times[i],
                      fmin(times[i + 1], until), y);
        }
    }
    memcpy(z, y, self->n * sizeof *z);
    memcpy(z + self->n, step.u, self->k * sizeof *z);
    const double terminal = form(self->n, self->n, y, at.e, y) + 2 * form(1, self->n, ONE, at.g, y);
    return y[self->n] + (until == self->horizon ? terminal : 0);
}

/* The value is x'Px + 2p'x + c, and y holds (P p; p' c). */
typedef struct value_function {
    const recipe *recipe;
    double feedback[2 * (MOST + 1)];
} value_function;

/* The least, over u, of the running cost plus the value's Ito drift, at the state x. */
static double hamiltonian(const recipe *self, const snapshot *at, const double *y, const double *x,
                          double *u)
{
    const size_t n = self->n;
    const size_t k = self->k;
    double gradient[MOST + 1] = {0}; /* half the value's */
    for (size_t i = 0; i < n; i++) {
        gradient[i] = form(1, n, ONE, y + i * (n + 1), x) + y[i * (n + 1) + n];
    }
    double sum = form(n, n, x, at->a, x) +
                 2 * (form(1, n, ONE, at->c, x) + form(1, n, ONE, at->b0, gradient) +
                      form(n, n, gradient, at->b2, x));
    for (size_t d = 0; d < self->d; d++) {
        double volatility[MOST + 1] = {0};
        for (size_t i = 0; i < n; i++) {
            volatility[i] = at->sigma0[i * self->d + d] +
                            form(1, n, ONE, at->sigma2 + (i * self->d + d) * n, x);
        }
        sum += form(n + 1, n + 1, volatility, y, volatility);
        for (size_t i = 0; i < n; i++) {
            sum += gradient[i] * form(1, n, ONE, at->sigma2 + (i * self->d + d) * n, volatility);
        }
    }
    double pull[2] = {0};
    for (size_t j = 0; j < k; j++) {
        pull[j] = at->d[j];
        for (size_t i = 0; i < n; i++) {
            pull[j] += gradient[i] * at->b1[i * k + j] + x[i] * at->f[i * k + j];
        }
    }
    const double last = k == 2 ? at->b[3] : 1;
    const double determinant = at->b[0] * last - at->b[1] * at->b[1];
    u[0] = -(last * pull[0] - at->b[1] * pull[1]) / determinant;
    u[1] = -(at->b[0] * pull[1] - at->b[1] * pull[0]) / determinant;
    return sum + u[0] * pull[0] + u[1] * pull[1];
}

/* The Hamiltonian is a quadratic in x, so a few of its values give its coefficients. */
static int riccati_derivative(double t, const double *y, double *rate, void *data)
{
    value_function *self = data;
    const size_t n = self->recipe->n;
    const snapshot at = coefficients_at(self->recipe, t);
    double offset[2];
    double u[2];
    const double origin = hamiltonian(self->recipe, &at, y, (double[MOST]){0}, offset);
    for (size_t i = 0; i <= n; i++) {
        for (size_t j = 0; j <= i; j++) {
            double mixed = 0;
            for (int corner = 0; corner < 4; corner++) {
                double x[MOST + 1] = {0};
                x[i] += corner / 2 ? -1 : 1;
                x[j] += corner % 2 ? -1 : 1;
                const double sign = i == n ? x[j] : corner % 3 == 0 ? 1 : -1;
                mixed += sign * hamiltonian(self->recipe, &at, y, x, u) / 8;
            }
            rate[i * (n + 1) + j] = rate[j * (n + 1) + i] = j == n ? -origin : -mixed;
        }
        double x[MOST + 1] = {0};
        x[i] = 1;
        hamiltonian(self->recipe, &at, y, x, u);
        for (size_t k = 0; k < 2; k++) {
            self->feedback[k * (n + 1) + i] = i < n ? u[k] - offset[k] : offset[k];
        }
    }
    return GSL_SUCCESS;
}

double oracle_riccati(const recipe *self, double time, double *feedback)
{
    const size_t n = self->n;
    snapshot at = coefficients_at(self, 0);
    value_function value = {.recipe = self};
    double y[(MOST + 1) * (MOST + 1)] = {0};
    for (size_t i = 0; i < n; i++) {
        memcpy(y + i * (n + 1), at.e + i * n, n * sizeof *y);
        y[i * (n + 1) + n] = y[n * (n + 1) + i] = at.g[i];
    }
    if (time < self->horizon) {
        integrate((gsl_odeiv2_system){riccati_derivative, NULL, (n + 1) * (n + 1), &value},
                  self->horizon, time, y);
    }
    riccati_derivative(time, y, (double[COUNT(y)]){0}, &value);
    memcpy(feedback, value.feedback, self->k * (n + 1) * sizeof *feedback);
    at.x0[n] = 1;
    return form(n + 1, n + 1, at.x0, y, at.x0);
}
