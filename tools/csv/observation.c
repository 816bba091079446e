/* The words for the transforms, and what each asks of its column. */
#include "csv/observation.h"

#include <string.h>

#include "csv/table.h"

enum {
    LISTED_TRANSFORMS = 6
};

static const char *const names[] = {
    [SIGLQ_TRANSFORM_DIFFERENCE] = "difference",
    [SIGLQ_TRANSFORM_RELATIVE] = "relative",
    [SIGLQ_TRANSFORM_LOG] = "log",
    [SIGLQ_TRANSFORM_LEVEL] = "level",
    [SIGLQ_TRANSFORM_SUM] = "sum",
    [SIGLQ_TRANSFORM_INPUT] = "input",
};

const char *transform_name(siglq_transform transform)
{
    return (size_t)transform < COUNT_OF(names) ? names[transform] : "unknown";
}

bool transform_find(const char *word, size_t length, siglq_transform *transform)
{
    for (size_t i = 0; i < SIGLQ_TRANSFORM_INPUT; i++) {
        if (strncmp(word, names[i], length) == 0 && names[i][length] == '\0') {
            *transform = (siglq_transform)i;
            return true;
        }
    }
    return false;
}

void observation_check(const struct observation *observation, const struct table *table)
{
    const struct selection *selection = &table->selection;
    const size_t noises = observation->columns;
    for (size_t record = 0; record < table->records; record++) {
        const double *values = table->numbers + (record + 1) * table_width(table) - noises;
        for (size_t noise = 0; noise < noises; noise++) {
            const siglq_transform transform = observation->transforms[noise];
            if ((transform == SIGLQ_TRANSFORM_RELATIVE || transform == SIGLQ_TRANSFORM_LOG) &&
                values[noise] <= 0) {
                REFUSE(table->pool.session,
                       "line %zu: column \"%.60s\" is %g, but the %s transform needs "
                       "positive prices; use --transform difference",
                       table_line(table, record),
                       selection->names[selection->count - noises + noise], values[noise],
                       transform_name(transform));
            }
        }
    }
}

const char *observation_count(struct pool *pool, const struct observation *observation)
{
    size_t inputs = 0;
    for (size_t column = 0; column < observation->columns; column++) {
        inputs += observation->transforms[column] == SIGLQ_TRANSFORM_INPUT;
    }
    const size_t noises = observation->columns - inputs;
    const char *text = pool_text(pool, "%zu noise%s", noises, plural(noises));
    return inputs > 0 ? pool_text(pool, "%s and %zu input%s", text, inputs, plural(inputs)) : text;
}

const char *observation_describe(struct pool *pool, const struct observation *observation,
                                 size_t lookback)
{
    const siglq_transform *transforms = observation->transforms;
    bool alike = true;
    for (size_t noise = 1; noise < observation->columns; noise++) {
        alike &= transforms[noise] == transforms[0];
    }
    const char *text = transform_name(transforms[0]);
    for (size_t noise = 1; !alike && noise < observation->columns && noise <= LISTED_TRANSFORMS;
         noise++) {
        text = pool_text(pool, "%s,%s", text,
                         noise < LISTED_TRANSFORMS ? transform_name(transforms[noise]) : "...");
    }
    return lookback > 0 ? pool_text(pool, "%s, look-back %zu", text, lookback) : text;
}
