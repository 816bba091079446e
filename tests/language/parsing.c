/* The benchmark of reading a book of assets with a full covariance. The time for a byte of text
 * should not grow with the book. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <siglq/siglq.h>

static void write_book(FILE *text, int assets)
{
    fprintf(text, "horizon 1\n");
    for (int i = 0; i < assets; i++) {
        fprintf(text, "noise move%d\nstate held%d = 1\ncontrol rate%d\n", i, i, i);
        fprintf(text, "d(held%d) = -rate%d * dt\n", i, i);
        fprintf(text, "cost trading%d = (0.1 * rate%d - move%d) * rate%d * dt\n", i, i, i, i);
    }
    fprintf(text, "cost risk = 0.5 * (0");
    for (int i = 0; i < assets; i++) {
        for (int j = 0; j < assets; j++) {
            fprintf(text, " +\n    %.6f * held%d * held%d", 0.3 + 0.7 * pow(0.9, abs(i - j)), i, j);
        }
    }
    fprintf(text, ") * dt\n");
}

/* The least processor time of five readings, or NaN if one fails. */
static double time_parsing(siglq_context *context, const char *text, size_t size)
{
    double least = HUGE_VAL;
    for (int run = 0; run < 5; run++) {
        siglq_problem *problem = NULL;
        const clock_t start = clock();
        if (siglq_problem_parse(context, text, size, 0, NULL, NULL, &problem) != SIGLQ_OK) {
            return (double)NAN;
        }
        least = fmin(least, (double)(clock() - start) / CLOCKS_PER_SEC);
        siglq_problem_free(problem);
    }
    return least;
}

int main(void)
{
    siglq_context *context = NULL;
    double seconds = siglq_context_create(&context) == SIGLQ_OK ? 0 : (double)NAN;
    puts("Assets  kilobytes  milliseconds  nanoseconds a byte");
    for (int assets = 50; assets <= 400 && !isnan(seconds); assets *= 2) {
        char *text = NULL;
        size_t size = 0;
        FILE *stream = open_memstream(&text, &size);
        seconds = (double)NAN;
        if (stream != NULL) {
            write_book(stream, assets);
            seconds = fclose(stream) == 0 ? time_parsing(context, text, size) : (double)NAN;
            printf("%6d %10zu %13.1f %19.1f\n", assets, size / 1000, 1e3 * seconds,
                   1e9 * seconds / (double)size);
        }
        free(text);
    }
    fputs(siglq_context_get_message(context), stderr);
    siglq_context_free(context);
    return isnan(seconds) ? EXIT_FAILURE : EXIT_SUCCESS;
}
