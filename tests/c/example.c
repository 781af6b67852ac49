/* Integrates cos(150 x) over [0, 2], and evaluates a prolate function. */
#include <math.h>
#include <prolate.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
    if (status == PROLATE_SUCCESS) return;
    fprintf(stderr, "%s\n", prolate_status_message(status));
    exit(EXIT_FAILURE);
}

int main(void) {
    const double options[] = {
        PROLATE_OPTION_EPS, 1e-12, PROLATE_OPTION_LOWER, 0, PROLATE_OPTION_UPPER, 2,
    };
    prolate_plan_dp *plan;
    int64_t n;
    double bound;
    check(prolate_plan_for_bandlimit_dp(150, 3, options, &plan));
    check(prolate_plan_size_dp(plan, &n));
    check(prolate_plan_property_dp(plan, PROLATE_PLAN_ERROR_BOUND, &bound));

    double *x = (double *)malloc(n * sizeof *x), *w = (double *)malloc(n * sizeof *w);
    check(prolate_fill_rule_dp(plan, 0, 1, n, x, w, 0));
    prolate_free_plan_dp(plan);
    double sum = 0;
    for (int64_t j = 0; j < n; j++) sum += w[j] * cos(150 * x[j]);
    printf("%d nodes, bound %.1e, error %.1e\n", (int)n, bound, fabs(sum - sin(300) / 150));
    free(x);
    free(w);

    prolate_pswf_dp *psi;
    double points[] = {0, 1}, values[2];
    check(prolate_make_pswf_dp(30, 0, PROLATE_NORM_UNIT, &psi));
    check(prolate_evaluate_pswf_dp(psi, PROLATE_PSWF_VALUE, 2, points, values));
    prolate_free_pswf_dp(psi);
    printf("psi(0) = %.10f, psi(1) = %.6e\n", values[0], values[1]);
    return 0;
}
