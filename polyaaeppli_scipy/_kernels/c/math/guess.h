/* A first guess at a quantile. It affects the time taken, never the answer. */
#pragma once

#include "math/coefficients.h"
#include "vector/elementary.h"
#include "vector/queue.h"

/* Undamped, the last term grows like z^3, while far upper quantiles grow like z^2 / 2. So it is
 * divided by sd + DAMPING z + LEAST_SD in place of sd. Both are empirical: they only save rounds
 * of the search. LEAST_SD keeps the term finite as lam nears 0. */
static const double DAMPING = 0.27, LEAST_SD = 0.2;

/* Cornish and Fisher's expansion to third order (Abramowitz and Stegun 26.2.49): q times the count
 * is lam + sd z + (z^2 - 1) third / 6 + cubic z / sd. Here `divisor` stands for that last sd. */
INLINE vec cornish_fisher(vec z, vec lam, vec p, vec sd, vec divisor) {
    vec q = 1.0 - p, square = z * z;
    vec third = mul_add(p, p + 4.0, VEC(1.0)) / (1.0 + p), fourth = mul_add(p, p + 10.0, VEC(1.0));
    vec cubic = ((square - 3.0) * fourth - q * q) * (1.0 / 24) -
                (2.0 * square - 5.0) * (third * third) * (1.0 / 36);
    vec last = cubic * (z / divisor);
    return (lam + mul_add(sd, z, mul_add(square - 1.0, third * (1.0 / 6), last))) / q;
}

/* The smaller of a level and its complement, and +1 if that is an upper tail, else -1. */
typedef struct { vec value, log, sign; } small_tail;

INLINE small_tail to_small_tail(function tail, vec level) {
    mask large = level > (is_log(tail) ? -LN2_HI : 0.5);
    vec value = where(large, 1.0 - level, level);
    if (is_log(tail))
        value = where(large, -small_expm1(level), times_exp(VEC(1.0), (two_part){level, VEC(0.0)}));
    binary parts = to_binary(value);
    vec logarithm = log_parts(parts.twos, parts.fraction - 1.0);
    return (small_tail){value, is_log(tail) ? where(large, logarithm, level) : logarithm,
                        where(large, VEC(1.0), VEC(-1.0)) * (is_upper(tail) ? -1.0 : 1.0)};
}

INLINE vec normal_quantile(small_tail level) {
    vec t = square_root(-2.0 * at_least(level.log, -1e300)); /* so that z^2 stays finite */
    vec x = 2.0 / square_root(t) - 1.0;
    return level.sign * t * polynomial(x, NORMAL_QUANTILE, COUNT(NORMAL_QUANTILE));
}

/* Whether the level is within the atom exp(-lam) at 0, which is nothing like a normal. */
INLINE mask is_in_atom(small_tail level, vec lam) {
    vec half = small_expm1(-0.5 * at_most(lam, 1)), above_zero = -half * (2.0 + half);
    return ((level.sign < 0.0) & (level.log <= -lam)) |
           ((level.sign > 0.0) & (level.value >= above_zero));
}

static void guess(function tail, batch *levels) {
    pad(levels);
    for (int i = 0; i < levels->count; i += LANES) {
        small_tail level = to_small_tail(tail, load(levels->x + i));
        vec lam = load(levels->lam + i), p = load(levels->p + i), z = normal_quantile(level);
        vec sd = square_root(lam) * square_root(1.0 + p);
        vec damped = mul_add(VEC(DAMPING), at_least(z, 0), sd + LEAST_SD);
        vec count = at_most(at_least(cornish_fisher(z, lam, p, sd, damped) + 0.5, 1), DBL_MAX);
        store(levels->out + i, where(is_in_atom(level, lam), VEC(0.0), round_down(count)));
    }
}
