/* The host's floating-point modes neither reach the library's arithmetic nor are changed by it. */
#include <fenv.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "jobs.h"

/* The floating-point environment of the calling thread. */
typedef struct modes {
    int traps;
    int rounding;
    int flags;
    unsigned flush; /* x86's bits that treat subnormal numbers as zero */
} modes;

enum {
    TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW,
    FLUSH = 0x8040
};

static modes read_modes(void)
{
    modes self = {fegetexcept(), fegetround(), fetestexcept(FE_ALL_EXCEPT), 0};
#ifdef __x86_64__
    self.flush = _mm_getcsr() & FLUSH;
#endif
    return self;
}

/* Returns those of the modes that this processor has. */
static modes set_modes(modes self)
{
    fesetenv(FE_DFL_ENV);
    feraiseexcept(self.flags);
    fesetround(self.rounding);
    feenableexcept(self.traps);
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | self.flush);
#endif
    return read_modes();
}

static const modes USUAL = {0, FE_TONEAREST, 0, 0};
static const modes HOSTS[] = {
    {0, FE_TONEAREST, 0, 0},
    {FE_ALL_EXCEPT, FE_TONEAREST, 0, 0},
    {TRAPS, FE_UPWARD, FE_INEXACT | FE_UNDERFLOW, 0},
    {0, FE_TOWARDZERO, FE_ALL_EXCEPT, FLUSH},
    {0, FE_TONEAREST, FE_OVERFLOW, FLUSH},
};

static int note_modes(void *user_data, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    *(modes *)user_data = read_modes();
    volatile long double zero = 0;
    zero = 1 / zero; /* on x86, a flag that would trap the host's next x87 instruction */
    return 0;
}

START_TEST(the_hosts_modes_change_no_bit_and_are_kept)
{
    set_modes(USUAL);
    shift usual = {.shared = new_stock(), .threads = 2};
    run_all(&usual);
    for (size_t i = 0; i < COUNT(HOSTS); i++) {
        shift work = {.shared = usual.shared, .threads = 2};
        const modes before = set_modes(HOSTS[i]);
        run_all(&work);
        modes after = read_modes();
        set_modes(USUAL);
        after.flags &= before.flags | ~FE_INEXACT; /* which a call may raise */
        ck_assert_mem_eq(&after, &before, sizeof before);
        ck_assert_uint_eq(work.failures, 0);
        SAME_BITS(work.answers, usual.answers, COUNT(usual.answers));
    }
}
END_TEST

START_TEST(subnormal_numbers_and_messages_ignore_the_hosts_modes)
{
    siglq_tensor *tensor = new_tensor(1, 0, (double[]){0x1p-1030});
    set_modes((modes){FE_ALL_EXCEPT, FE_UPWARD, 0, FLUSH});
    const siglq_status scaled = siglq_tensor_scale(context, tensor, 0.5, tensor);
    const siglq_status made =
        siglq_driver_create_fractional(context, 1, 1, 1.1, 8, 1, 1, &(siglq_driver *){NULL});
    set_modes(USUAL);
    OK(scaled);
    ck_assert(siglq_tensor_get_values(tensor)[0] == 0x1p-1031);
    INVALID(made, "hurst is 1.1,");
}
END_TEST

START_TEST(a_callback_runs_in_the_default_modes)
{
    const siglq_problem *problem = cook(tracking());
    modes heard = {.traps = -1};
    OK(siglq_context_set_progress(context, note_modes, &heard));
    const modes before = set_modes((modes){TRAPS, FE_DOWNWARD, FE_INEXACT, FLUSH});
    solve(problem, NULL, 2);
    const modes after = read_modes();
    ck_assert(heard.traps == 0 && heard.rounding == FE_TONEAREST && heard.flush == 0);
    ck_assert(after.traps == before.traps && after.flags == before.flags);
}
END_TEST

START_TEST(what_raises_an_exception_inside_gives_its_status)
{
    feenableexcept(TRAPS);
    const recipe plan = tracking();
    const siglq_problem *problem = cook(plan);
    const siglq_control *control = random_control(&plan, 3);
    ck_assert(isfinite(cost_of(backtest(control, problem, fractional(0.3, 8, 1, 1)))));
    ck_assert(isfinite(cost_of(solve_truncated(problem, NULL, 2, 3))));
    INVALID(siglq_problem_create(context, 1, 1, 1, NAN, &(siglq_problem *){NULL}),
            "horizon is nan");

    siglq_live *live = NULL;
    double output = 0;
    OK(siglq_live_create(context, control, &live));
    OK(siglq_live_push(context, keep_live(live), 0, (double[]){0}, 1, &output, 1));
    FAILS(siglq_live_push(context, live, 0.1, (double[]){1e200}, 1, &output, 1),
          SIGLQ_NUMERICAL_ERROR, "overflows");
    INVALID(siglq_live_push(context, live, NAN, (double[]){1}, 1, &output, 1), "time is nan");
}
END_TEST

MAIN("modes", the_hosts_modes_change_no_bit_and_are_kept,
     subnormal_numbers_and_messages_ignore_the_hosts_modes, a_callback_runs_in_the_default_modes,
     what_raises_an_exception_inside_gives_its_status)
