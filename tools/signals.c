/* A handler, unlike a signal mask, covers every thread, those of OpenBLAS included. */
#include "signals.h"

#include <signal.h>
#include <stdatomic.h>

#include "progress.h"
#include "session.h"

enum {
    IDLE = 0,
    HOLDING = -1
};

/* IDLE, HOLDING, or the signal that has come. */
static atomic_int state;

static void die(int number)
{
    progress_clear();
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    if (atomic_exchange(&state, number) == IDLE) {
        die(number);
    }
}

void signals_start(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction inherited;
        if (sigaction(numbers[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaction(numbers[i], &action, NULL); /* One that nohup ignores stays ignored. */
        }
    }
    signal(SIGXFSZ, SIG_IGN);
}

static void change_state(int next)
{
    const int previous = atomic_exchange(&state, next);
    if (previous > 0) {
        die(previous);
    }
}

void signals_hold(void)
{
    change_state(HOLDING);
}

void signals_release(void)
{
    change_state(IDLE);
}
