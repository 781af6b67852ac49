/* Prints an integral to the last bit, and checks the rest of the interface for integrals. */
#include <math.h>
#include <prolate.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(claim) \
    if (!(claim)) return fprintf(stderr, "line %d\n", __LINE__)

/* It stops the search when the calls that `data` allows are used up. */
static int waves(int64_t count, const double *x, double *values, void *data) {
    for (int64_t j = 0; j < count; j++) {
        double phase = x[j] / 8 - floor(x[j] / 8), shifted = 1 + x[j];
        values[j] = phase * (1 - phase) / (shifted * shifted) * (x[j] < 100);
        values[count + j] = 1 / sqrt(x[j]) / shifted;
    }
    return data && --*(int *)data == 0;
}

static int reciprocal(int64_t count, const double *x, double *values, void *data) {
    for (int64_t j = 0; j < count; j++) values[j] = 1 / (x[j] - *(double *)data);
    return 0;
}

int main(void) {
    static double x[PROLATE_BATCH_NODES], values[2 * PROLATE_BATCH_NODES];
    double options[] = {PROLATE_OPTION_POINT, 3}, unknown[] = {PROLATE_OPTION_TIGHT, 1};
    double value[2], again[2], error, place, pole = 0.25;
    int trouble, count, calls = 3;
    prolate_integrator_dp *integrator;

    EXPECT(prolate_integrate_dp(waves, NULL, 0, INFINITY, 1, options, 2, value, &error, &trouble,
                                &place) == PROLATE_SUCCESS);
    EXPECT(trouble == PROLATE_TROUBLE_NONE && fabs(value[1] - acos(-1)) < error && error < 1e-13);
    printf("%a %a %a\n", value[0], value[1], error);

    EXPECT(prolate_make_integrator_dp(&integrator) == PROLATE_SUCCESS);
    EXPECT(prolate_integral_result_dp(integrator, 2, again, &error, &trouble, &place) ==
           PROLATE_INVALID_SHAPE);
    for (int round = 0; round < 2; round++) {
        EXPECT(!prolate_start_integral_dp(integrator, 0, INFINITY, 1, options, 2, x, &count));
        while (count) {
            waves(count, x, values, NULL);
            EXPECT(!prolate_continue_integral_dp(integrator, 2, count, values, x, &count));
        }
        EXPECT(!prolate_integral_result_dp(integrator, 2, again, &error, &trouble, &place));
        EXPECT(memcmp(value, again, sizeof value) == 0);
    }
    EXPECT(!prolate_start_integral_dp(integrator, 0, 1, 0, NULL, 2, x, &count));
    EXPECT(prolate_continue_integral_dp(integrator, 2, count - 1, values, x, &count) ==
           PROLATE_INVALID_SHAPE);
    prolate_free_integrator_dp(integrator);

    EXPECT(prolate_integrate_dp(reciprocal, &pole, 0, 1, 0, NULL, 1, value, &error, &trouble,
                                &place) == PROLATE_INTEGRAL_IN_DOUBT);
    EXPECT(trouble == PROLATE_TROUBLE_DIVERGES && place == pole && isinf(error));
    EXPECT(prolate_integrate_dp(waves, &calls, 0, INFINITY, 0, NULL, 2, value, &error, &trouble,
                                &place) == PROLATE_INTERRUPTED && calls == 0);
    EXPECT(prolate_integrate_dp(NULL, NULL, 0, 1, 0, NULL, 2, value, &error, &trouble, &place) ==
           PROLATE_INVALID_POINTER);
    EXPECT(prolate_integrate_dp(waves, NULL, 0, 1, 1, unknown, 2, value, &error, &trouble,
                                &place) == PROLATE_INVALID_OPTION);
    EXPECT(prolate_integrate_dp(waves, NULL, 0, 1, 0, NULL, 0, value, &error, &trouble, &place) ==
           PROLATE_INVALID_COMPONENTS);
    return 0;
}
