/* Chooses round ticks at any scale, and draws the frame of a panel. */
#include "plot/chart.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "unicode.h"

enum {
    TEXT_SIZE = 1024,
    LABEL_SIZE = 32,
    MAX_TICKS = 12,
    TITLE_HEIGHT = 26,
    FOOT_HEIGHT = 46,
    LEAST_MARGIN = 72,
    RIGHT_MARGIN = 24
};

static const double digit_width = 7;
static const double largest = 1e307;   /* So that a range never overflows. */
static const double smallest = 1e-290; /* So that a step never underflows. */

void svg_text(FILE *svg, double x, double y, const char *style, double max_width,
              const char *format, ...)
{
    const double letter_width = strcmp(style, "title") == 0   ? 11
                                : strcmp(style, "panel") == 0 ? 8
                                                              : 6.4;
    char safe[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(safe, sizeof safe, format, arguments);
    va_end(arguments);
    unicode_make_printable(safe);
    fprintf(svg, "<text x=\"%.1f\" y=\"%.1f\" class=\"%s\">", x, y, style);
    for (const char *cursor = safe; *cursor != '\0'; cursor++) {
        const unsigned char byte = (unsigned char)*cursor;
        if ((byte & 0xC0) != 0x80) {
            max_width -= byte >= 0xE3 ? 2 * letter_width : letter_width; /* From U+3000, wide. */
            if (max_width < 0) {
                fputs("\u2026", svg);
                break;
            }
        }
        if (byte == '&') {
            fputs("&amp;", svg);
        } else if (byte == '<' || byte == '>') {
            fputs(byte == '<' ? "&lt;" : "&gt;", svg);
        } else {
            fputc(byte, svg);
        }
    }
    fputs("</text>\n", svg);
}

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

struct axis axis_around(double low, double high, double margin, const char *label)
{
    low = clamp(low, -largest, largest);
    high = clamp(high, -largest, largest);
    const double size = fmax(fabs(low), fabs(high));
    double pad = margin * (high - low);
    if (high - low <= fmax(1e-10 * size, smallest)) {
        pad = size > 100 * smallest ? 0.05 * size : 1;
    }
    struct axis axis = {.low = low - pad, .high = high + pad, .label = label};
    const double rough = (axis.high - axis.low) / 7;
    const double power = pow(10, floor(log10(rough)));
    const double leading = rough / power;
    axis.step = power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
    return axis;
}

struct ticks {
    size_t count;
    size_t longest;
    double values[MAX_TICKS];
    char labels[MAX_TICKS][LABEL_SIZE];
};

/* Labels have the digits that tell neighbours apart, and no exponent below a million. */
static struct ticks place_ticks(const struct axis *axis)
{
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    const double needed = floor(log10(size)) - floor(log10(axis->step * 1.001)) + 1;
    const int digits = (int)clamp(needed, size < 1e6 ? 6 : 1, 15);
    const double first = ceil(axis->low / axis->step - 1e-9);
    struct ticks ticks = {0};
    for (; ticks.count < MAX_TICKS; ticks.count++) {
        const double value = (first + (double)ticks.count) * axis->step;
        if (value > axis->high + 1e-9 * axis->step) {
            break;
        }
        const int length = snprintf(ticks.labels[ticks.count], LABEL_SIZE, "%.*g", digits, value);
        ticks.longest = larger((size_t)length, ticks.longest);
        ticks.values[ticks.count] = value;
    }
    return ticks;
}

static double share(const struct axis *axis, double value)
{
    return (clamp(value, axis->low, axis->high) - axis->low) / (axis->high - axis->low);
}

double chart_x(const struct chart *chart, double value)
{
    return chart->area.left + chart->area.width * share(&chart->x, value);
}

double chart_y(const struct chart *chart, double value)
{
    return chart->area.top + chart->area.height * (1 - share(&chart->y, value));
}

static void draw_ticks(const struct chart *chart, const struct ticks *across,
                       const struct ticks *up)
{
    const struct box *area = &chart->area;
    const double bottom = area->top + area->height;
    const double crowding =
        digit_width * (double)((across->longest + 2) * across->count) / area->width;
    for (size_t i = 0; i < across->count; i++) {
        const double x = chart_x(chart, across->values[i]);
        fprintf(chart->svg, "<path class=\"grid\" d=\"M%.1f %.1fV%.1f\"/>", x, area->top, bottom);
        fprintf(chart->svg, "<path class=\"axis\" d=\"M%.1f %.1fv4\"/>\n", x, bottom);
        if (i % (size_t)ceil(crowding) == 0) {
            svg_text(chart->svg, x, bottom + 17, "middle", HUGE_VAL, "%s", across->labels[i]);
        }
    }
    for (size_t i = 0; i < up->count; i++) {
        const double y = chart_y(chart, up->values[i]);
        fprintf(chart->svg, "<path class=\"grid\" d=\"M%.1f %.1fh%.1f\"/>", area->left, y,
                area->width);
        fprintf(chart->svg, "<path class=\"axis\" d=\"M%.1f %.1fh-4\"/>\n", area->left, y);
        svg_text(chart->svg, area->left - 7, y + 4, "right", HUGE_VAL, "%s", up->labels[i]);
    }
}

void chart_draw_frame(struct chart *chart, struct box box, const char *title)
{
    FILE *svg = chart->svg;
    const struct ticks across = place_ticks(&chart->x);
    const struct ticks up = place_ticks(&chart->y);
    const double margin = fmax(LEAST_MARGIN, 30 + digit_width * (double)up.longest);
    const struct box area = {box.left + margin, box.top + TITLE_HEIGHT,
                             box.width - margin - RIGHT_MARGIN,
                             box.height - TITLE_HEIGHT - FOOT_HEIGHT};
    chart->area = area;
    svg_text(svg, area.left, area.top - 8, "panel", area.width, "%s", title);
    draw_ticks(chart, &across, &up);
    fprintf(svg, "<path class=\"axis\" d=\"M%.1f %.1fv%.1fh%.1f\"/>\n", area.left, area.top,
            area.height, area.width);
    svg_text(svg, area.left + area.width / 2, area.top + area.height + 34, "middle", area.width,
             "%s", chart->x.label);
    fprintf(svg, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", box.left + 14,
            area.top + area.height / 2);
    svg_text(svg, 0, 0, "middle", area.height, "%s", chart->y.label);
    fputs("</g>\n", svg);
}
