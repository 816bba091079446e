/* Runs a battery without end. Usage: battery CONTROL SNAPSHOT < TICKS
 *
 * CONTROL is a saved control with carry, one price and one state, such as the README fits. Each
 * line of input has the hours since some midnight, the price and the metered charge. Each line of
 * output has that hour and the output to hold.
 *
 * SNAPSHOT is replaced after every tick. Kill the program at any moment and start it again, with
 * the same control or a newer one: it goes on where it was. */
#include <errno.h>
#include <math.h>

#include "example.h"

typedef struct battery {
    siglq_context *context;
    siglq_live *live;
    double horizon;
    const char *path; /* of the snapshot */
    void *snapshot;
    size_t capacity;
} battery;

static void stop(const char *cause)
{
    perror(cause);
    exit(EXIT_FAILURE);
}

/* Only a snapshot that is absent means a fresh start. To trade without one that is there but cannot
 * be used is for a person to decide. */
static siglq_live *resume(siglq_context *context, const siglq_control *control, const char *path)
{
    siglq_live *live = NULL;
    FILE *file = fopen(path, "rb");
    if (file == NULL && errno == ENOENT) {
        must(context, siglq_live_create(context, control, &live));
        return live;
    }
    const long size = file != NULL && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *bytes = size >= 0 ? malloc((size_t)size + 1) : NULL;
    if (bytes == NULL || fseek(file, 0, SEEK_SET) != 0 ||
        fread(bytes, 1, (size_t)size, file) != (size_t)size) {
        stop(path);
    }
    fclose(file);
    must(context, siglq_live_load_snapshot(context, control, bytes, (size_t)size, &live));
    free(bytes);
    return live;
}

/* Ticks are history, and the battery rests, until a midnight comes with enough of it. */
static siglq_status decide(const battery *self, double hour, double price, double charge,
                           double *output, unsigned *flags)
{
    if (siglq_live_is_running(self->live) || fmod(hour, self->horizon) == 0) {
        const siglq_status status = siglq_live_push_state(self->context, self->live, hour, &price,
                                                          1, &charge, 1, output, 1, flags);
        if (status != SIGLQ_UNAVAILABLE) {
            return status;
        }
    }
    return siglq_live_push_history(self->context, self->live, hour, &price, 1);
}

static siglq_status save(const battery *self)
{
    size_t size = 0;
    const siglq_status status =
        siglq_live_save_snapshot(self->context, self->live, self->snapshot, self->capacity, &size);
    return status == SIGLQ_OK ? siglq_file_write(self->context, self->path, self->snapshot, size)
                              : status;
}

/* The answer goes out before the snapshot. After a kill between the two, the tick can come again,
 * and gets the same answer. A tick of a run that is already in the snapshot is skipped. */
static void take_line(const battery *self, const char *line)
{
    double numbers[3];
    double output = 0;
    unsigned flags = 0;
    if (read_numbers(line, numbers, COUNT(numbers)) != COUNT(numbers)) {
        fputs("skipped: a tick is the hour, the price and the charge\n", stderr);
        return;
    }
    if (decide(self, numbers[0], numbers[1], numbers[2], &output, &flags) != SIGLQ_OK) {
        fprintf(stderr, "skipped: %s\n", siglq_context_get_message(self->context));
        return;
    }
    printf("%.17g %.17g%s%s\n", numbers[0], output, flags & SIGLQ_TICK_MISSED ? " missed" : "",
           flags & SIGLQ_TICK_LIMIT_UNMET ? " limit_unmet" : "");
    if (fflush(stdout) != 0) {
        stop("the output");
    }
    if (save(self) != SIGLQ_OK) {
        fprintf(stderr, "not saved: %s\n", siglq_context_get_message(self->context));
    }
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: battery CONTROL SNAPSHOT < TICKS\n", stderr);
        return EXIT_FAILURE;
    }
    battery self = {.context = new_context(), .path = argv[2]};
    siglq_control *control = NULL;
    must(self.context, siglq_control_load_file(self.context, argv[1], &control));
    if (!siglq_control_has_carry(control)) {
        fprintf(stderr, "%s was not fitted with carry, so it cannot run without end\n", argv[1]);
        exit(EXIT_FAILURE);
    }
    self.horizon = siglq_control_get_horizon(control);
    self.live = resume(self.context, control, self.path);
    siglq_control_free(control);
    must(self.context, siglq_live_save_snapshot(self.context, self.live, NULL, 0, &self.capacity));
    self.snapshot = malloc(self.capacity);
    if (self.snapshot == NULL) {
        stop("the snapshot");
    }

    for (char line[4096]; fgets(line, sizeof line, stdin) != NULL;) {
        take_line(&self, line);
    }
    free(self.snapshot);
    siglq_live_free(self.live);
    siglq_context_free(self.context);
    return EXIT_SUCCESS;
}
