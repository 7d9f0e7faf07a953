/* A first guess at a quantile. It affects the time taken, never the answer. */
#pragma once

#include "coefficients.h"
#include "elementary.h"
#include "queue.h"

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

/* The smaller of a level and its complement, and +1 if that is an upper tail, else -1. */
typedef struct { vec value, log, sign; } small_tail;

INLINE small_tail to_small_tail(function tail, vec level) {
    mask large = level > (is_log(tail) ? -LN2_HI : 0.5);
    vec value = choose(large, 1.0 - level, level);
    if (is_log(tail))
        value = choose(large, -small_expm1(level), times_exp(VEC(1.0), (pair){level, VEC(0.0)}));
    binary parts = to_binary(value);
    vec logarithm = log_parts(parts.twos, parts.fraction - 1.0);
    return (small_tail){value, is_log(tail) ? choose(large, logarithm, level) : logarithm,
                        choose(large, VEC(1.0), VEC(-1.0)) * (is_upper(tail) ? -1.0 : 1.0)};
}

INLINE vec normal_quantile(small_tail level) {
    vec t = root(-2.0 * at_least(level.log, -1e300));
    vec x = 2.0 / root(t) - 1.0;
    return level.sign * t * polynomial(x, NORMAL_QUANTILE, COUNT(NORMAL_QUANTILE));
}

/* Whether the level is within the atom exp(-lam) at 0, which is nothing like a normal. */
INLINE mask is_in_atom(small_tail level, vec lam) {
    vec half = small_expm1(-0.5 * at_most(lam, 1)), above_zero = -half * (2.0 + half);
    return ((level.sign < 0.0) & (level.log <= -lam)) |
           ((level.sign > 0.0) & (level.value >= above_zero));
}

/* Short loops, so that the processor can overlap the long chains of successive vectors. */
static void guess(function tail, batch *levels) {
    small_tail small[BATCH / LANES];
    vec z[BATCH / LANES];
    int vectors = pad(levels);
    for (int i = 0; i < vectors; i++) small[i] = to_small_tail(tail, load(levels->x + i * LANES));
    for (int i = 0; i < vectors; i++) z[i] = normal_quantile(small[i]);
    for (int i = 0; i < vectors; i++) {
        vec lam = load(levels->lam + i * LANES), p = load(levels->p + i * LANES);
        vec count = round_down(at_most(at_least(cornish_fisher(z[i], lam, p) + 0.5, 1), DBL_MAX));
        store(levels->out + i * LANES, choose(is_in_atom(small[i], lam), VEC(0.0), count));
    }
}
