/* Model-predictive control of the battery. */
#include "mpc.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "battery.h"
#include "bench.h"

static const double RIDGE = 0.02; /* of the mean lag's sum of squares */

/* A plan values what is left at these multiples of the mean forecast, for each MWh in turn. */
static const double LEFT_OVER[] = {1.2, 1.0, 0.8, 0.6};

/* Each hour of the day has its own regression. It sees runs of the lags and the DAY rows after
 * them, less their means. */
typedef struct forecaster {
    mpc kind;
    double median;
    double scale;
    double *seen;    /* for each row: its price, perhaps squashed */
    double *means;   /* DAY x (lags + DAY) */
    double *weights; /* DAY x DAY x lags: for each hour, and each row ahead */
} forecaster;

static void fit_hour(const forecaster *self, size_t hour, size_t rows, const double *prices)
{
    const size_t lags = self->kind.lags;
    const size_t length = lags + DAY;
    double *means = self->means + hour * length;
    double *runs = allocate(rows / DAY * length, sizeof *runs);
    double *moments = allocate(length * length, sizeof *moments);
    const size_t first =
        (hour + 1 + (DAY - 1) * lags) % DAY; /* so that its last lag is at `hour` */
    const size_t count = (rows - length - first) / DAY + 1;
    for (size_t j = 0; j < length; j++) {
        const double *column =
            (j < lags || self->kind.squashed_forecasts ? self->seen : prices) + first + j;
        means[j] = gsl_stats_mean(column, DAY, count);
        for (size_t i = 0; i < count; i++) {
            runs[i * length + j] = column[i * DAY] - means[j];
        }
    }
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, (int)length, (int)count, 1, runs,
                (int)length, 0, moments, (int)length);
    double squares = 0;
    for (size_t j = 0; j < lags; j++) {
        squares += moments[j * length + j];
    }
    for (size_t j = 0; j < lags; j++) {
        moments[j * length + j] += RIDGE * squares / (double)lags;
    }
    gsl_matrix_view gram = gsl_matrix_view_array_with_tda(moments, lags, lags, length);
    gsl_linalg_cholesky_decomp1(&gram.matrix);
    for (size_t ahead = 0; ahead < DAY; ahead++) {
        const gsl_vector_view cross =
            gsl_vector_view_array(moments + (lags + ahead) * length, lags);
        gsl_vector_view weights =
            gsl_vector_view_array(self->weights + (hour * DAY + ahead) * lags, lags);
        gsl_linalg_cholesky_solve(&gram.matrix, &cross.vector, &weights.vector);
    }
    free(runs);
    free(moments);
}

static forecaster fit(mpc kind, const double *prices, size_t fitted, size_t rows)
{
    forecaster self = {.kind = kind,
                       .seen = allocate(rows, sizeof(double)),
                       .means = allocate(DAY * (kind.lags + DAY), sizeof(double)),
                       .weights = allocate(kind.lags * DAY * DAY, sizeof(double))};
    self.scale = gsl_stats_mad(prices, 1, fitted, self.seen);
    cblas_dcopy((int)fitted, prices, 1, self.seen, 1);
    self.median = gsl_stats_median(self.seen, 1, fitted);
    for (size_t row = 0; row < rows; row++) {
        self.seen[row] =
            kind.squashed_lags ? asinh((prices[row] - self.median) / self.scale) : prices[row];
    }
    for (size_t hour = 0; hour < DAY; hour++) {
        fit_hour(&self, hour, fitted, prices);
    }
    return self;
}

/* Writes the DAY prices after `row`, from those up to it. */
static void forecast(const forecaster *self, size_t row, double *prices)
{
    const size_t lags = self->kind.lags;
    const double *means = self->means + row % DAY * (lags + DAY);
    const double *weights = self->weights + row % DAY * DAY * lags;
    for (size_t ahead = 0; ahead < DAY; ahead++) {
        double sum = means[lags + ahead];
        for (size_t j = 0; j < lags; j++) {
            sum += weights[ahead * lags + j] * (self->seen[row + 1 - lags + j] - means[j]);
        }
        prices[ahead] =
            self->kind.squashed_forecasts ? self->median + self->scale * sinh(sum) : sum;
    }
}

/* The first trade of the best plan for `hours` prices, of which the last DAY are forecasts. */
static int plan(size_t hours, const double *prices, int charge)
{
    const double mean = gsl_stats_mean(prices + hours - DAY, 1, DAY);
    worth later = {{0}};
    for (int cell = 0; cell < FULL; cell++) {
        later.at[cell + 1] = later.at[cell] + LEFT_OVER[cell / CELLS] * mean / CELLS;
    }
    for (size_t hour = hours - 1; hour > 0; hour--) {
        later = worth_before(&later, prices[hour]);
    }
    return best_trade(&later, prices[0], charge);
}

void run_mpc(mpc kind, const double *prices, size_t first, size_t hours, bool blind,
             double *outputs)
{
    const forecaster self = fit(kind, prices, first, first + hours);
    int charge = FIRST_CHARGE;
    for (size_t hour = 0; hour < hours; hour++) {
        double ahead[1 + DAY] = {prices[first + hour]};
        forecast(&self, first + hour, ahead + 1);
        const int trade = blind ? plan(DAY, ahead + 1, charge) : plan(1 + DAY, ahead, charge);
        outputs[hour] = (double)trade / CELLS;
        charge -= trade;
    }
    free(self.seen);
    free(self.means);
    free(self.weights);
}
