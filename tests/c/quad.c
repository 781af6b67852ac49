/* The three-point Gauss-Legendre rule in quad, backwards, against its closed form. */
#include <prolate.h>

static int is_near(prolate_quad value, int numerator, int denominator) {
    prolate_quad error = value - (prolate_quad)numerator / denominator;
    return -4e-34 < error && error < 4e-34;
}

int main(void) {
    const prolate_quad c = 0, options[] = {PROLATE_OPTION_N, 3};
    prolate_quad x[3], w[3], chi;
    prolate_plan_qp *plan;
    if (prolate_plan_rule_qp(&c, 1, options, &plan)) return 1;
    if (prolate_fill_rule_qp(plan, 2, -1, 3, x, w, 1)) return 2;
    if (prolate_plan_property_qp(plan, PROLATE_PLAN_CHI, &chi)) return 3;
    prolate_free_plan_qp(plan);
    if (!(x[0] > 0 && is_near(x[0] * x[0], 3, 5) && x[1] == 0 && x[2] == -x[0])) return 4;
    return is_near(w[0], 5, 9) && is_near(w[1], 8, 9) && is_near(chi / 12, 1, 1) ? 0 : 5;
}
