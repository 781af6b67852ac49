/* Prints transforms to the last bit, and checks the rest of their interface. */
#include <math.h>
#include <prolate.h>
#include <stdio.h>

#define EXPECT(claim) \
    if (!(claim)) return fprintf(stderr, "line %d\n", __LINE__)

/* It stops the work if it is given any data. */
static int powers(int64_t count, const double *x, double *values, void *data) {
    for (int64_t j = 0; j < count; j++) {
        values[j] = (x[j] < 3) / (1 + x[j]);
        values[count + j] = 1 / sqrt(x[j]) / (1 + x[j]);
    }
    return data != NULL;
}

int main(void) {
    double at[] = {0.5, 70}, pole[] = {-1, 1e-300}, ends[] = {1, INFINITY}, pi = acos(-1);
    double values[8], errors[4], places[2];
    int troubles[4];

    for (int kernel = PROLATE_KERNEL_COS; kernel <= PROLATE_KERNEL_CAUCHY; kernel++) {
        double order = kernel == PROLATE_KERNEL_BESSEL ? 1.5 : 0;
        EXPECT(!prolate_transform_dp(powers, NULL, 0, INFINITY, kernel, order, 1, 2, at, 0, NULL, 2,
                                     1, values, errors, troubles, places));
        for (int j = 0; j < 4; j++) printf("%a %a\n", values[j], errors[j]);
    }
    EXPECT(!prolate_transform_dp(powers, NULL, 0, INFINITY, PROLATE_KERNEL_CAUCHY, 0, 2, 1, pole, 0,
                                 NULL, 2, 2, values, errors, troubles, places));
    EXPECT(fabs(values[2] - pi / 2) < errors[1] && errors[1] < 1e-13 && fabs(values[3]) < 1e-299);
    EXPECT(!prolate_cumulative_dp(powers, NULL, 0, 2, ends, 0, NULL, 2, values, errors, troubles,
                                  places));
    EXPECT(fabs(values[2] - log(4)) < errors[2] && fabs(values[3] - pi) < errors[3]);

    at[1] = 3;
    EXPECT(prolate_transform_dp(powers, NULL, 0, 9, PROLATE_KERNEL_CAUCHY, 0, 1, 2, at, 0, NULL, 2,
                                1, values, errors, troubles, places) == PROLATE_INTEGRAL_IN_DOUBT);
    EXPECT(troubles[2] == PROLATE_TROUBLE_DIVERGES && !troubles[3] && fabs(places[1] - 3) < 1e-14);
    EXPECT(prolate_transform_dp(powers, NULL, 0, 1, PROLATE_KERNEL_EXP, 0, 1, 2, at, 0, NULL, 2, 1,
                                values, errors, troubles, places) == PROLATE_INVALID_SHAPE);
    EXPECT(prolate_transform_dp(powers, NULL, 0, 1, 0, 0, 1, 2, at, 0, NULL, 2, 1, values, errors,
                                troubles, places) == PROLATE_INVALID_KERNEL);
    EXPECT(prolate_cumulative_dp(powers, at, 0, 2, at, 0, NULL, 2, values, errors, troubles,
                                 places) == PROLATE_INTERRUPTED);
    EXPECT(!prolate_cumulative_dp(powers, NULL, 0, 0, NULL, 0, NULL, 2, NULL, NULL, NULL, NULL));
    return 0;
}
