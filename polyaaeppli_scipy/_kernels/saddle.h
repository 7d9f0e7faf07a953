/* The saddle point r of G(w) = exp(lam (w - 1)) (p + q / w)^k, for counts with many clusters. */
#pragma once

#include "elementary.h"

typedef struct {
    vec clusters;   /* n = lam r */
    vec share;      /* s = n / k */
    vec excess;     /* n - lam, without cancellation; positive above the mean */
    vec exponent;   /* K = log G(r) */
    vec lifted_lam; /* lam 2^lift, so that r 2^-lift is in range */
    vec lift;
} saddle;

/* log(1 + x) - x. Below x = -1/2, 1 + x has lost digits and is given as `sum` 2^-lift. */
INLINE vec log1pmx(vec x, vec sum, vec lift) {
    mask low = x < -0.5;
    binary b = to_binary(choose(low, sum, 1.0 + x));
    vec g = choose(low | (x > 0x1p52), b.fraction - 1.0, reduce_log1p(x, b.twos));
    vec twos = b.twos - lift;
    x = choose(low & (lift == 0.0), sum - 1.0, x); /* so that the errors in the two cancel */
    return mad(twos, VEC(LN2_HI), g - x) + mad(twos, VEC(LN2_LO), small_log1pmx(g));
}

/* n solves k = n + p n^2 / a, so 1 / s = 1/2 + sqrt(1/4 + p k / a). */
INLINE vec counts_per_cluster(vec k, vec p_over_a) {
    mask huge = k > 0x1p500; /* p k / a may reach k^2 */
    vec shrink = choose(huge, VEC(0x1p-1018), VEC(1.0));
    vec radical = root(mad(p_over_a, k * shrink, 0.25 * shrink));
    return mad(radical, choose(huge, VEC(0x1p509), VEC(1.0)), VEC(0.5));
}

INLINE saddle find_saddle(vec k, vec lam, vec p) {
    vec q = 1.0 - p, p_over_lam = p / lam;
    pair kq = times_q(k, p);
    vec gap = (kq.hi - lam) + kq.lo;
    vec length = counts_per_cluster(k, p_over_lam / q);
    saddle at = {k / length, 1.0 / length, gap / mad(q, length, p), VEC(0.0), lam, VEC(0.0)};
    if (any(lam < at.clusters * 0x1p-100)) {
        at.lift = at_least(to_binary(at.clusters).twos - to_binary(lam).twos - 102.0, 0);
        at.lifted_lam = times_two_to(lam, at.lift);
    }
    /* K = -lam p u^2 + k log1pmx(-q u / r) with u = r - 1. Neither term is positive, and
     * 1 - q u / r = p + q / r. */
    vec shrinkage = at.excess / k * (q * length);
    vec sum = mad(q, at.lifted_lam / at.clusters, times_two_to(p, at.lift));
    at.exponent =
        mad(k, log1pmx(-shrinkage, sum, at.lift), -(p_over_lam * at.excess) * at.excess);
    return at;
}
