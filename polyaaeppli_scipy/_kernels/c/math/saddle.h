/* The saddle point r of G(w) = exp(lam (w - 1)) (p + q / w)^k, for counts with many clusters.
 * docs/method.md derives it, and explains `lift` under "Scaling". */
#pragma once

#include "vector/elementary.h"

/* r is lifted from about 2^100, so that the few powers of it in a tail stay in range. Any such
 * bound would do: scaling by a power of two is exact. */
static const double LEAST_UNLIFTED = 0x1p-100, LIFTED_TWOS = 102;

static const double UNREDUCED = 0.29; /* just under 1 - sqrt(1/2) */

typedef struct {
    vec clusters;   /* n = lam r */
    vec share;      /* s = n / k */
    vec length;     /* 1 / s */
    vec n_less_lam; /* without cancellation; positive above the mean */
    vec exponent;   /* K = log G(r) */
    vec lifted_lam; /* lam 2^lift, so that r 2^-lift is in range */
    vec lift;
} saddle;

/* log(1 + x) - x. Below x = -1/2, 1 + x has lost digits and is given as `sum` 2^-lift. */
INLINE vec log1pmx(vec x, vec sum, vec lift) {
    mask low = x < -0.5;
    binary b = to_binary(where(low, sum, 1.0 + x));
    vec g = where(low | (x > 0x1p52), b.fraction - 1.0, reduce_log1p(x, b.twos));
    vec twos = b.twos - where(low, lift, VEC(0.0));
    x = where(low & (lift == 0.0), sum - 1.0, x); /* so that the errors in the two cancel */
    return mul_add(twos, VEC(LN2_HI), g - x) + mul_add(twos, VEC(LN2_LO), small_log1pmx(g));
}

/* n solves k = n + p n^2 / a, so 1 / s = 1/2 + sqrt(1/4 + p k / a). */
INLINE vec counts_per_cluster(vec k, vec p_over_a) {
    /* p k / a may reach k^2, which overflows from 2^512: shrink it by a square first. */
    const double huge_count = 0x1p500, regrow = 0x1p509;
    mask huge = k > huge_count;
    vec shrink = where(huge, VEC(1 / (regrow * regrow)), VEC(1.0));
    vec radical = square_root(mul_add(p_over_a, k * shrink, 0.25 * shrink));
    return mul_add(radical, where(huge, VEC(regrow), VEC(1.0)), VEC(0.5));
}

/* All but the exponent and the lift, which the scores do not need. */
INLINE saddle find_saddle(vec k, vec lam, vec p) {
    vec q = 1.0 - p, zero = VEC(0.0);
    two_part kq = times_q(k, p);
    vec gap = (kq.hi - lam) + kq.lo, length = counts_per_cluster(k, p / lam / q);
    return (saddle){k / length, 1.0 / length, length, gap / mul_add(q, length, p), zero, lam, zero};
}

/* K = -lam p u^2 + k log1pmx(-q u / r) with u = r - 1. Neither term is positive, and
 * 1 - q u / r = p + q / r. */
INLINE void find_exponent(saddle *at, vec k, vec lam, vec p) {
    vec q = 1.0 - p, lifted_p = p;
    if (any(lam < at->clusters * LEAST_UNLIFTED)) {
        at->lift = at_least(to_binary(at->clusters).twos - to_binary(lam).twos - LIFTED_TWOS, 0);
        at->lifted_lam = times_two_to(lam, at->lift);
        lifted_p = times_two_to(p, at->lift);
    }
    vec x = -(at->n_less_lam / k * (q * at->length));
    /* Near the mean, `log1pmx` would reduce nothing, and give these same bits. */
    vec rest = any(magnitude(x) > UNREDUCED)
                   ? log1pmx(x, mul_add(q, at->lifted_lam / at->clusters, lifted_p), at->lift)
                   : small_log1pmx(x);
    at->exponent = mul_add(k, rest, -(p / lam * at->n_less_lam) * at->n_less_lam);
}
