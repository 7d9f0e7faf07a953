/* A first guess at a quantile. It affects the time taken, never the answer. */
#pragma once

#include "coefficients.h"
#include "elementary.h"
#include "kernels.h"

/* Cornish and Fisher's expansion to third order, in units of 1 / q. Its last term is damped so
 * that far tails grow like z^2; as p nears 1 it is then right to leading order at any z. */
INLINE vec cornish_fisher(vec z, vec lam, vec p) {
    vec q = 1.0 - p, sd = root(lam) * root(1.0 + p), square = z * z;
    vec third = mad(p, p + 4.0, VEC(1.0)) / (1.0 + p), fourth = mad(p, p + 10.0, VEC(1.0));
    vec cubic = ((square - 3.0) * fourth - q * q) * (1.0 / 24) -
                (2.0 * square - 5.0) * (third * third) * (1.0 / 36);
    vec damped = cubic * (z / mad(VEC(0.27), at_least(z, 0), sd + 0.2));
    return (lam + mad(sd, z, mad(square - 1.0, third * (1.0 / 6), damped))) / q;
}

INLINE vec guess_count(function tail, vec level, vec lam, vec p) {
    /* Go by the smaller of the level and its complement. */
    mask large = level > (is_log(tail) ? -LN2_HI : 0.5);
    vec small = choose(large, is_log(tail) ? -small_expm1(level) : 1.0 - level, level);
    binary parts = to_binary(small);
    vec log_small = log_parts(parts.twos, parts.fraction - 1.0);
    if (is_log(tail)) log_small = choose(large, log_small, level);
    vec sign = choose(large, VEC(1.0), VEC(-1.0)) * (is_upper(tail) ? -1.0 : 1.0);

    vec t = root(-2.0 * at_least(log_small, -1e300));
    vec z = sign * t * polynomial(2.0 / root(t) - 1.0, NORMAL_QUANTILE, COUNT(NORMAL_QUANTILE));
    vec count = round_down(at_most(at_least(cornish_fisher(z, lam, p) + 0.5, 1), DBL_MAX));

    /* The atom at 0 is nothing like a normal. */
    vec above_zero = 1.0 - times_exp(VEC(1.0), (pair){-lam, VEC(0.0)});
    above_zero = choose(lam < 1e-8, lam, above_zero);
    mask in_atom = ((sign < 0.0) & (log_small <= -lam)) | ((sign > 0.0) & (small >= above_zero));
    return choose(in_atom, VEC(0.0), count);
}

static void guess(function tail, batch *levels) {
    for (int i = levels->count; i % LANES; i++) levels->x[i] = levels->lam[i] = levels->p[i] = 0;
    for (int i = 0; i < levels->count; i += LANES)
        store(levels->out + i,
              guess_count(tail, load(levels->x + i), load(levels->lam + i), load(levels->p + i)));
}
