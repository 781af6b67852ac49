/* Prints the least seconds for a smooth integral: by the callback, and by a reused integrator. */
#include <math.h>
#include <prolate.h>
#include <stdio.h>
#include <time.h>

enum { ROUNDS = 200, CALLS = 10 };

static int f(int64_t count, const double *x, double *values, void *data) {
    (void)data;
    for (int64_t j = 0; j < count; j++) values[j] = exp(x[j]);
    return 0;
}

static double seconds_since(struct timespec start) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)(now.tv_sec - start.tv_sec) + 1e-9 * (double)(now.tv_nsec - start.tv_nsec);
}

static double by_callback(void) {
    double value = 0, error;
    prolate_integrate_dp(f, NULL, 0, 1, 0, NULL, 1, &value, &error, NULL, NULL);
    return value;
}

static double by_integrator(prolate_integrator_dp *integrator) {
    static double x[PROLATE_BATCH_NODES], values[PROLATE_BATCH_NODES];
    double value = 0, error;
    int count = 0;
    prolate_start_integral_dp(integrator, 0, 1, 0, NULL, 1, x, &count);
    while (count) {
        f(count, x, values, NULL);
        prolate_continue_integral_dp(integrator, 1, count, values, x, &count);
    }
    prolate_integral_result_dp(integrator, 1, &value, &error, NULL, NULL);
    return value;
}

int main(void) {
    double best[2] = {INFINITY, INFINITY};
    prolate_integrator_dp *integrator;
    if (prolate_make_integrator_dp(&integrator)) return 1;
    for (int turn = 0; turn < 2 * ROUNDS; turn++) {
        struct timespec start;
        timespec_get(&start, TIME_UTC);
        for (int call = 0; call < CALLS; call++) {
            double value = turn % 2 ? by_integrator(integrator) : by_callback();
            if (!(fabs(value - expm1(1)) < 1e-14)) return 1;
        }
        best[turn % 2] = fmin(best[turn % 2], seconds_since(start) / CALLS);
    }
    prolate_free_integrator_dp(integrator);
    printf("%g %g\n", best[0], best[1]);
    return 0;
}
