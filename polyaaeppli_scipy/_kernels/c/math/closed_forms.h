/* The points that need neither the recurrence nor an expansion. */
#pragma once

#include "math/method.h"
#include "math/probability.h"

/* At NaN, at invalid parameters, outside the support, and where lam is 0. */
static double edge_value(function f, double x, double lam, double p) {
    if (!valid_parameters(lam, p) || isnan(x) || is_score(f)) return NAN;
    bool all_mass_below = x >= 0; /* x is infinite or lam is 0 */
    bool certain = is_tail(f) ? all_mass_below != is_upper(f) : x == 0;
    return is_log(f) ? (certain ? 0 : -INFINITY) : certain;
}

/* P(0) = cdf(0) = exp(-lam), with no clusters. */
INLINE vec value_at_zero(function f, vec lam, vec p) {
    if (f == MEAN_SCORE) return -lam;
    if (f == P_SCORE) return lam / (1.0 - p);
    /* Where exp(-lam) is near 1, its complement is taken by expm1. */
    vec half = small_expm1(-0.5 * lam), zero = VEC(0.0);
    vec rest = where(lam < DBL_EPSILON / 4, lam, -half * (2.0 + half)); /* lam / 2 may round */
    mask near_one = lam < (is_upper(f) ? MEDIAN_SHIFT : 0.0);
    probability value = {{where(near_one, zero, -lam), zero}, zero,
                         where(near_one, rest, VEC(1.0))};
    return finish(value, every_lane(is_upper(f)) & (lam >= MEDIAN_SHIFT), is_log(f));
}
