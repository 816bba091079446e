/* Looks a name up in lists, without its case and the marks that vendors put round it. */
#include "csv/header/names.h"

#include <string.h>
#include <strings.h>

#include "session.h"
#include "unicode.h"

enum {
    NAME_SIZE = 32,
    LONGEST_LIST = 16,
    SURE_TIME_NAMES = 9 /* Those at the start of the list, which can mean nothing else. */
};

/* The likeliest first. */
static const char *const time_names[] = {
    "date", "dates",       "datetime",  "timestamp", "datum", "fecha", "дата", "日付",
    "日期", "ts_event",    "open time", "open_time", "unix",  "epoch", "ts",   "time",
    "t",    "time period", "period",    "year",      "month", "day",
};
_Static_assert(NAME_LIKELY_TIME == COUNT_OF(time_names) - 1, "the rating of the third name");

static const char *const lists[][LONGEST_LIST] = {
    [NAME_PERIOD] = {"time period", "period", "year", "month", "day"},
    [NAME_CLOCK] = {"time", "zeit", "uhrzeit", "heure", "hora", "ora"},
    [NAME_YEAR] = {"year", "yr", "yyyy", "yy"},
    [NAME_MONTH] = {"month", "mon", "mo", "mm"},
    [NAME_DAY] = {"day", "dy", "dd"},
    [NAME_HOUR] = {"hour", "hh", "hour ending"},
    [NAME_MINUTE] = {"minute", "mm"},
    [NAME_INSTRUMENT] = {"symbol", "sym", "ticker", "ric", "isin", "cusip", "permno", "secid",
                         "security", "instrument", "contract", "asset", "pair", "name", "series",
                         "series_id"},
};

/* The position of a name in a list, or `count`. Vendors write <DATE> and #RIC. */
static size_t find_name(const char *name, const char *const *list, size_t count)
{
    char bare[NAME_SIZE];
    snprintf(bare, sizeof bare, "%s", name + strspn(name, "<# "));
    bare[strcspn(bare, ">")] = '\0';
    for (size_t position = 0; position < count && list[position] != NULL; position++) {
        if (unicode_same_name(bare, list[position])) {
            return position;
        }
    }
    return count;
}

bool name_is(const char *name, enum name_kind kind)
{
    if (kind == NAME_DATE) {
        return find_name(name, time_names, SURE_TIME_NAMES) < SURE_TIME_NAMES;
    }
    return find_name(name, lists[kind], LONGEST_LIST) < LONGEST_LIST;
}

size_t name_rate_as_time(const char *name)
{
    const size_t position = find_name(name, time_names, COUNT_OF(time_names));
    if (position < COUNT_OF(time_names)) {
        return 1 + COUNT_OF(time_names) - position;
    }
    const size_t length = strlen(name);
    return (length >= 4 && strcasecmp(name + length - 4, "date") == 0) ||
           strcasestr(name, "timestamp") != NULL;
}
