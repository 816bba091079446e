/* Sums, products and powers of formulas, each in time proportional to the terms that it makes. */
#include "language/algebra.h"

#include <string.h>

#include <gsl/gsl_sort_double.h>

#include "core/check.h"

enum {
    MOST_TERMS = 2000000,  /* of one formula */
    MOST_EFFORT = 50000000 /* for a whole text */
};

static const char *quote(const slq_algebra *algebra, size_t start)
{
    return slq_quote(algebra->scanner, start, algebra->scanner->previous_end);
}

void slq_spend(slq_algebra *algebra, size_t start, double effort)
{
    algebra->effort += effort;
    if (algebra->effort > MOST_EFFORT) {
        slq_mistake(algebra->scanner, start,
                    "by here the text has computed more than the limit of 50,000,000 terms and "
                    "rows of tables");
    }
}

size_t slq_push(slq_algebra *algebra, size_t start, slq_term term)
{
    const size_t first = algebra->stack.count;
    SLQ_APPEND(algebra->scanner->work, algebra->stack, term);
    slq_label(algebra, first, start);
    return first;
}

slq_formula slq_top(const slq_algebra *algebra, size_t first)
{
    return (slq_formula){algebra->stack.count - first, algebra->stack.items + first};
}

void slq_label(slq_algebra *algebra, size_t first, size_t start)
{
    for (size_t i = first; i < algebra->stack.count; i++) {
        algebra->stack.items[i].start = (uint32_t)start;
        algebra->stack.items[i].end = (uint32_t)algebra->scanner->previous_end;
    }
}

void slq_negate(slq_algebra *algebra, size_t first)
{
    for (size_t i = first; i < algebra->stack.count; i++) {
        algebra->stack.items[i].weight *= -1;
    }
}

/* ---- Sums ---- */

static bool are_alike(const slq_term *a, const slq_term *b)
{
    return a->factors[0] == b->factors[0] && a->factors[1] == b->factors[1] &&
           a->power == b->power && a->differential == b->differential && a->schedule == b->schedule;
}

/* Multiplying by the golden ratio's share of 2^64 spreads any key over the high bits. */
static size_t hash_term(const slq_term *term)
{
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = term->schedule != NULL ? term->schedule->number + 1 : 0;
    hash = (hash * golden + ((uint64_t)term->power << 16 | term->differential)) * golden;
    hash = (hash + term->factors[0]) * golden;
    hash = (hash + term->factors[1]) * golden;
    return hash >> 32;
}

static _Noreturn void refuse_size(const slq_algebra *algebra, size_t start)
{
    slq_mistake(algebra->scanner, start,
                "%s multiplies out to more than the limit of 2,000,000 terms",
                quote(algebra, start));
}

void slq_collect(slq_algebra *algebra, size_t first, size_t start, bool finished)
{
    const size_t count = algebra->stack.count - first;
    if (!finished && count <= MOST_TERMS) {
        return;
    }
    slq_spend(algebra, start, (double)count);
    size_t capacity = 2;
    while (capacity < 2 * count) {
        capacity *= 2;
    }
    SLQ_RESERVE(algebra->scanner->work, algebra->slots, capacity);
    uint32_t *slots = memset(algebra->slots.items, 0, capacity * sizeof *slots);
    slq_term *terms = algebra->stack.items + first;
    uint32_t kept = 0; /* a slot holds the number of a term, from 1 */
    for (size_t i = 0; i < count; i++) {
        size_t slot = hash_term(terms + i) & (capacity - 1);
        while (slots[slot] != 0 && !are_alike(terms + slots[slot] - 1, terms + i)) {
            slot = (slot + 1) & (capacity - 1);
        }
        if (slots[slot] != 0) {
            terms[slots[slot] - 1].weight += terms[i].weight;
        } else {
            terms[kept++] = terms[i];
            slots[slot] = kept;
        }
    }
    algebra->stack.count = first + kept;
    if (kept > MOST_TERMS) {
        refuse_size(algebra, start);
    }
}

/* ---- Schedules ---- */

slq_schedule *slq_new_schedule(slq_algebra *algebra, size_t rows, const double *times)
{
    slq_work *work = algebra->scanner->work;
    slq_schedule *schedule = SLQ_KEPT(work, 1, slq_schedule);
    schedule->table.rows = rows;
    schedule->table.times = SLQ_KEEP(work, times, rows);
    schedule->table.values = SLQ_KEPT(work, rows, double);
    schedule->number = algebra->marks.count;
    SLQ_APPEND(work, algebra->marks, 0);
    return schedule;
}

slq_table slq_merge_rows(slq_algebra *algebra, size_t start, const slq_formula *formulas,
                         size_t count)
{
    slq_work *work = algebra->scanner->work;
    SLQ_LIST(double) times = {0};
    SLQ_APPEND(work, times, 0);
    size_t terms = 0;
    algebra->merges++;
    for (size_t f = 0; f < count; f++) {
        terms += formulas[f].count;
        for (size_t i = 0; i < formulas[f].count; i++) {
            const slq_schedule *schedule = formulas[f].terms[i].schedule;
            if (schedule != NULL && algebra->marks.items[schedule->number] != algebra->merges) {
                const slq_table table = schedule->table;
                algebra->marks.items[schedule->number] = algebra->merges;
                slq_spend(algebra, start, (double)table.rows);
                SLQ_RESERVE(work, times, table.rows);
                memcpy(times.items + times.count, table.times, table.rows * sizeof(double));
                times.count += table.rows;
            }
        }
    }
    gsl_sort(times.items, 1, times.count);
    size_t rows = 1;
    for (size_t i = 1; i < times.count; i++) {
        if (times.items[i] > times.items[rows - 1]) {
            times.items[rows++] = times.items[i];
        }
    }
    slq_spend(algebra, start, (double)rows * (double)terms);
    return (slq_table){rows, times.items, NULL};
}

/* The sum of the terms of a known formula. */
static slq_schedule *add_schedules(slq_algebra *algebra, size_t start, slq_formula formula)
{
    const slq_table rows = slq_merge_rows(algebra, start, &formula, 1);
    slq_schedule *sum = slq_new_schedule(algebra, rows.rows, rows.times);
    for (size_t i = 0; i < formula.count; i++) {
        slq_term_add_rows(formula.terms + i, 1, sum->table, 1);
    }
    return sum;
}

static double check_finite(const slq_algebra *algebra, size_t start, double value)
{
    if (!isfinite(value)) {
        slq_mistake(algebra->scanner, start, "%s is not a finite number", quote(algebra, start));
    }
    return value;
}

static const slq_schedule *multiply_schedules(slq_algebra *algebra, size_t start,
                                              const slq_schedule *a, const slq_schedule *b)
{
    if (a == NULL || b == NULL) {
        return a != NULL ? a : b;
    }
    if (a != algebra->operands[0] || b != algebra->operands[1]) {
        slq_term terms[] = {{.weight = 1, .schedule = a}, {.weight = 0, .schedule = b}};
        slq_schedule *product = add_schedules(algebra, start, (slq_formula){2, terms});
        const slq_table table = product->table;
        for (size_t i = 0; i < table.rows; i++) {
            table.values[i] *= b->table.values[slq_table_row(b->table, table.times[i])];
            (void)check_finite(algebra, start, table.values[i]);
        }
        algebra->operands[0] = a;
        algebra->operands[1] = b;
        algebra->product = product;
    }
    return algebra->product;
}

bool slq_formula_is_known(slq_formula formula)
{
    size_t known = 0;
    while (known < formula.count && slq_term_is_known(formula.terms + known)) {
        known++;
    }
    return known == formula.count;
}

void slq_apply(slq_algebra *algebra, size_t first, size_t start, slq_operation operation)
{
    const slq_formula formula = slq_top(algebra, first);
    slq_term result = {.weight = 1};
    size_t count = 1;
    double *values = &result.weight;
    if (slq_formula_is_number(formula)) {
        result.weight = formula.terms->weight;
    } else {
        result.schedule = add_schedules(algebra, start, formula);
        count = result.schedule->table.rows;
        values = result.schedule->table.values;
    }
    for (size_t i = 0; i < count; i++) {
        const double value = check_finite(algebra, start, values[i]);
        values[i] =
            check_finite(algebra, start,
                         operation.of_one != NULL ? operation.of_one(value)
                                                  : operation.of_two(value, operation.second));
    }
    algebra->stack.count = first;
    (void)slq_push(algebra, start, result);
}

/* ---- Products ---- */

static size_t degree_of(const slq_term *term)
{
    if (slq_kind_of(term->factors[0]) > SLQ_FACTOR_SIZE) {
        return 2;
    }
    return (size_t)(term->factors[0] != 0) + (term->factors[1] != 0);
}

/* What keeps two terms from being multiplied, or NULL. */
static const char *find_excess(const slq_term *a, const slq_term *b)
{
    if (degree_of(a) + degree_of(b) > 2) {
        return slq_kind_of(a->factors[0] > b->factors[0] ? a->factors[0] : b->factors[0]) >
                       SLQ_FACTOR_SIZE
                   ? "multiplies a variance, a leg, the mean or a shortfall by a variable; only a "
                     "constant may weigh one"
                   : "passes degree 2: a term may multiply at most two of the states, controls and "
                     "noises";
    }
    if (a->power + b->power > SLQ_MAX_POWER) {
        return "passes the limit of t^32";
    }
    if (a->differential != SLQ_BY_NOTHING && b->differential != SLQ_BY_NOTHING) {
        return "multiplies two changes; a term has one dt or one d(NOISE)";
    }
    return NULL;
}

static slq_term multiply_terms(slq_algebra *algebra, size_t start, const slq_term *a,
                               const slq_term *b)
{
    const char *excess = find_excess(a, b);
    if (excess != NULL) {
        slq_mistake(algebra->scanner, start, "%s %s", quote(algebra, start), excess);
    }
    const slq_term *greater = a->factors[0] > b->factors[0] ? a : b;
    const slq_term *lesser = greater == a ? b : a;
    return (slq_term){.weight = check_finite(algebra, start, a->weight * b->weight),
                      .schedule = multiply_schedules(algebra, start, a->schedule, b->schedule),
                      .factors = {greater->factors[0], greater->factors[1] | lesser->factors[0]},
                      .power = (uint16_t)(a->power + b->power),
                      .differential = a->differential | b->differential};
}

/* Whether all the terms of a formula come of one piece of the text. */
static bool is_one_piece(const slq_term *terms, size_t count)
{
    return terms[0].start == terms[count - 1].start;
}

void slq_multiply(slq_algebra *algebra, size_t left, size_t right, size_t start)
{
    const size_t a_count = right - left;
    const size_t b_count = algebra->stack.count - right;
    if ((double)a_count * (double)b_count > MOST_TERMS) {
        refuse_size(algebra, start);
    }
    const size_t count = a_count * b_count;
    slq_spend(algebra, start, (double)count);
    SLQ_RESERVE(algebra->scanner->work, algebra->stack, count);
    slq_term *a = algebra->stack.items + left;
    const slq_term *b = a + a_count;
    slq_term *product = a + a_count + b_count;
    const bool a_is_one = is_one_piece(a, a_count);
    const bool both_are_one = a_is_one && is_one_piece(b, b_count);
    for (size_t i = 0; i < a_count; i++) {
        for (size_t j = 0; j < b_count; j++) {
            product[i * b_count + j] = multiply_terms(algebra, start, a + i, b + j);
            product[i * b_count + j].start = a_is_one ? b[j].start : a[i].start;
        }
    }
    memmove(a, product, count * sizeof *a);
    algebra->stack.count = left + count;
    if (a_count > 1 && b_count > 1) {
        slq_collect(algebra, left, start, true);
    }
    if (both_are_one) {
        slq_label(algebra, left, start);
    }
}

void slq_divide(slq_algebra *algebra, size_t left, size_t right, size_t start)
{
    const slq_formula divisor = slq_top(algebra, right);
    if (!slq_formula_is_known(divisor)) {
        slq_mistake(
            algebra->scanner, start,
            "%s divides by what is not known in advance; a divisor is made of constants "
            "and tables, so put a ratio such as a return or 1 / volume in a column of its own",
            quote(algebra, start));
    }
    /* A true division keeps 20 / 250 equal to 0.08. */
    double number = 1;
    if (slq_formula_is_number(divisor)) {
        number = check_finite(algebra, start, divisor.terms->weight);
        algebra->stack.items[right].weight = 1;
    } else {
        slq_apply(algebra, right, start, (slq_operation){NULL, pow, -1});
    }
    if (number == 0) {
        slq_mistake(algebra->scanner, start, "%s divides by zero", quote(algebra, start));
    }
    slq_multiply(algebra, left, right, start);
    for (size_t i = left; i < algebra->stack.count; i++) {
        slq_term *term = algebra->stack.items + i;
        term->weight = check_finite(algebra, start, term->weight / number);
    }
}

/* Pushes a copy of `count` terms, and returns it. */
static size_t push_copy(slq_algebra *algebra, size_t first, size_t count)
{
    const size_t copy = algebra->stack.count;
    SLQ_RESERVE(algebra->scanner->work, algebra->stack, count);
    memcpy(algebra->stack.items + copy, algebra->stack.items + first, count * sizeof(slq_term));
    algebra->stack.count += count;
    return copy;
}

void slq_raise(slq_algebra *algebra, size_t base, double exponent, size_t start)
{
    const size_t count = algebra->stack.count - base;
    if (slq_formula_is_known(slq_top(algebra, base))) {
        slq_apply(algebra, base, start, (slq_operation){NULL, pow, exponent});
        return;
    }
    if (exponent < 0 || exponent != floor(exponent)) {
        slq_mistake(algebra->scanner, start,
                    "%s raises a variable or t to the power %.15g; only 0, 1, 2 and so on will do",
                    quote(algebra, start), exponent);
    }
    /* A product refuses long before the largest exponent, since its degree rises each time. */
    const size_t power = slq_push(algebra, start, (slq_term){.weight = 1});
    for (int factors = 0; factors < exponent; factors++) {
        slq_multiply(algebra, power, push_copy(algebra, base, count), start);
    }
    const slq_formula result = slq_top(algebra, power);
    memmove(algebra->stack.items + base, result.terms, result.count * sizeof(slq_term));
    algebra->stack.count = base + result.count;
}
