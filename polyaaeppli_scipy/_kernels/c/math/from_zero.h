/* The recurrence from 0, as Burden runs it, for a mass or a score at a small count.
 *
 * A few steps cost less than an anchor and a block. The formulas are those of recurrence.h, with U,
 * W and P at the count k each divided by exp(-lam) a z^(k - 1). That keeps them in range for any
 * parameters. docs/method.md explains z under "Scaling".
 */
#pragma once

#include "math/recurrence.h"

/* The cost and the rounding error grow with k. Up to here, the error is that of a block. */
static const double MOST_FROM_ZERO = 49;

enum { STEPS_AT_ONCE = 4 }; /* between loading a vector's progress and storing it */

typedef struct { vec u, w; } u_and_w;

/* From U and W at k to those at k + 1, for a `rate` of a / k. Neither waits for the other. */
INLINE u_and_w step_up(u_and_w from, vec rate, vec p) {
    vec kept = p * from.u;
    return (u_and_w){mul_add(rate, from.w, kept), mul_add(rate + p, from.w, kept)};
}

/* Points on their way up to their counts k. */
typedef struct {
    vec k, step_twos, p; /* p and a are divided by z = 2^step_twos */
    multiplier a;
    u_and_w latest;
    vec u, w_before; /* U(k) and W(k - 1), once the steps have reached k */
} climb;

/* At the count 1, where U = W = P. */
INLINE climb start_climb(vec k, vec lam, vec p) {
    const vec one = VEC(1.0);
    vec step_twos = twos_of_z(lam, p);
    multiplier a = to_multiplier(times_q(times_two_to(lam, -step_twos), p));
    return (climb){k, step_twos, times_two_to(p, -step_twos), a, {one, one}, one, VEC(0.0)};
}

/* Takes STEPS_AT_ONCE steps from the count `first`. */
INLINE void climb_on(climb *up, int first) {
    UNROLLED for (int count = first; count < first + STEPS_AT_ONCE; count++) {
        mask is_below = up->k > WHOLE[count];
        up->w_before = where(is_below, up->latest.w, up->w_before);
        up->latest = step_up(up->latest, multiply(up->a, VEC(PER[count])), up->p);
        up->u = where(is_below, up->latest.u, up->u);
    }
}

/* The mass, its log or a score, once every lane has reached its count. */
INLINE vec finish_climb(function f, const climb *up, vec lam, vec p) {
    vec q = 1.0 - p, mass = mul_add(up->p, up->w_before, up->u) / up->k;
    if (is_score(f)) return score(f, mass, up->u, up->w_before, lam, q, up->step_twos);
    binary rate = to_binary(lam);
    probability value = {{-lam, VEC(0.0)}, mul_add(up->k - 1.0, up->step_twos, rate.twos),
                         mass * (q * rate.fraction)};
    return finish(value, every_lane(false), is_log(f));
}
