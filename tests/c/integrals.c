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

/* Integral k is of 1 / (x - data[k]) and of k. */
static int reciprocals(int64_t count, const double *x, const int64_t *owners, double *values,
                       void *data) {
    for (int64_t j = 0; j < count; j++) {
        values[j] = 1 / (x[j] - ((double *)data)[owners[j]]);
        values[count + j] = (double)owners[j];
    }
    return 0;
}

static int kink(int64_t count, const double *x, double *values, void *data) {
    for (int64_t j = 0; j < count; j++) values[j] = fabs(x[j] - 0.3);
    *(int64_t *)data += count;
    return 0;
}

static double x[PROLATE_BATCH_NODES], values[2 * PROLATE_BATCH_NODES];

static int check_many(prolate_integrator_dp *integrator) {
    static int64_t owners[PROLATE_BATCH_NODES];
    double a[] = {0, 0, 2}, b[] = {1, 1, 1}, poles[] = {-1, 0.25, 0};
    double sums[6], again[6], errors[3], places[3];
    int troubles[3], count;

    EXPECT(prolate_integrate_each_dp(reciprocals, poles, 3, a, b, 0, NULL, 2, sums, errors,
                                     troubles, places) == PROLATE_INTEGRAL_IN_DOUBT);
    EXPECT(!troubles[0] && troubles[1] == PROLATE_TROUBLE_DIVERGES && !troubles[2]);
    EXPECT(places[1] == 0.25 && isinf(errors[1]) && errors[0] + errors[2] < 1e-13);
    EXPECT(fabs(sums[0] - log(2)) <= errors[0] && sums[1] == 0);
    EXPECT(fabs(sums[4] + log(2)) <= errors[2] && fabs(sums[5] + 2) <= errors[2]);

    EXPECT(!prolate_start_integrals_dp(integrator, 3, a, b, 0, NULL, 2, x, owners, &count));
    while (count) {
        reciprocals(count, x, owners, values, poles);
        EXPECT(!prolate_continue_integrals_dp(integrator, 2, count, values, x, owners, &count));
    }
    EXPECT(prolate_integrals_result_dp(integrator, 2, 2, again, errors, troubles, places) ==
           PROLATE_INVALID_SHAPE);
    EXPECT(prolate_integrals_result_dp(integrator, 2, 3, again, errors, troubles, places) ==
           PROLATE_INTEGRAL_IN_DOUBT);
    EXPECT(memcmp(sums, again, sizeof sums) == 0);

    EXPECT(!prolate_integrate_each_dp(reciprocals, NULL, 0, NULL, NULL, 0, NULL, 2, NULL, NULL,
                                      NULL, NULL));
    b[2] = NAN;
    EXPECT(prolate_integrate_each_dp(reciprocals, poles, 3, a, b, 0, NULL, 2, sums, errors,
                                     troubles, places) == PROLATE_INVALID_B);
    return 0;
}

static int check_report(prolate_integrator_dp *integrator) {
    double frugal[] = {PROLATE_OPTION_THOROUGH, 0}, value, error, point = 0;
    int64_t thorough = 0, fewer = 0, done, foreseen, found;
    int count;

    EXPECT(!prolate_start_integral_dp(integrator, 0, 1, 0, NULL, 1, x, &count));
    while (count) {
        kink(count, x, values, &thorough);
        EXPECT(!prolate_continue_integral_dp(integrator, 1, count, values, x, &count));
    }
    EXPECT(!prolate_integral_result_dp(integrator, 1, &value, &error, NULL, NULL));
    EXPECT(!prolate_integral_progress_dp(integrator, &done, &foreseen) && done == thorough);
    EXPECT(!prolate_integral_points_dp(integrator, 0, NULL, &found) && found == 1);
    EXPECT(!prolate_integral_points_dp(integrator, 1, &point, &found) && fabs(point - 0.3) < 1e-14);

    EXPECT(!prolate_integrate_dp(kink, &fewer, 0, 1, 1, frugal, 1, &value, &error, NULL, NULL));
    EXPECT(fabs(value - 0.29) <= error && error < 1e-14 && fewer < thorough);
    return 0;
}

int main(void) {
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
    EXPECT(!check_many(integrator) && !check_report(integrator));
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
