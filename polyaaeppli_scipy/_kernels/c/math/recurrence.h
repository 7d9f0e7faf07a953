/* The recurrence of Evans, Nuel and Burden, for counts with few clusters behind them.
 *
 * With U(k) = m(k) P(k) and W(k) = k P(k), it needs no subtraction, and is stable upward:
 *
 *     U(k + 1) = a P(k) + p U(k),    W(k + 1) = U(k + 1) + p W(k).
 *
 * It restarts from an anchor at each multiple of STEPS. The anchor's log is carried beside the
 * masses, so the log recurrence costs one log for a value, not one for a step. Masses and scores at
 * small counts need no anchor: see from_zero.h. docs/method.md explains `twos`, `held` and z under
 * "Scaling".
 */
#pragma once

#include "kernels.h"
#include "math/anchor.h"
#include "math/coefficients.h"
#include "math/probability.h"

/* A lone point pays for a whole block, and a table for an anchor in each. At 8 counts the steps
 * cost about as much as a short anchor. */
enum { STEPS = 8 };

/* Adding 1 to a larger count changes no ratio, and capping it keeps W finite. */
static const double COUNT_CAP = 0x1p100;

/* Entry j is a mass at start + 1 + j, or a tail at start + j: `base` with the factor values[j],
 * times 2^(j step_twos). For a score, values[j] is the score at start + 2 + j. */
typedef struct {
    probability base;
    vec step_twos, values[STEPS];
} block;

/* The count of entry 0, less `start`. */
INLINE double first_entry(function f) { return is_score(f) ? 2 : is_tail(f) ? 0 : 1; }

/* The exponent of z, the power of two nearest to the larger of a and p. */
INLINE vec twos_of_z(vec lam, vec p) {
    vec a = lam * (1.0 - p);
    return to_binary(where(a > p, a, p)).twos;
}

/* a / z and a / p to twice the precision, by one step of long division. */
INLINE rates scaled_rates(vec lam, vec p, vec step_twos, mask all_held) {
    vec scaled_p = times_two_to(p, -step_twos);
    two_part a = times_q(times_two_to(lam, -step_twos), p);
    vec quotient = a.hi / scaled_p;
    two_part back = exact_product(quotient, scaled_p);
    vec rest = (((a.hi - back.hi) - back.lo) + a.lo) / scaled_p;
    two_part a_over_p = {where(all_held, VEC(0.0), quotient), where(all_held, VEC(0.0), rest)};
    return (rates){lam, scaled_p, to_multiplier(a), to_multiplier(a_over_p)};
}

/* -lam + power log p. In the bulk this cancels against the log of the sums. */
INLINE two_part anchor_exponent(vec lam, vec p, vec power) {
    if (!any(power > 0.0)) return (two_part){-lam, VEC(0.0)};
    two_part log_p = long_log(p), product = exact_product(power, log_p.hi);
    two_part sum = exact_sum(-lam, product.hi);
    return (two_part){sum.hi, sum.lo + mul_add(power, log_p.lo, product.lo)};
}

/* P, U and W at start + 1 + j, each divided by z^j. */
typedef struct { vec mass[STEPS + 1], u[STEPS + 1], w[STEPS + 1]; } walk;

INLINE void walk_upward(walk *to, anchor from, vec start, rates r) {
    vec count = at_most(start, COUNT_CAP) + 1.0;
    to->mass[0] = from.mass;
    to->u[0] = from.clusters;
    to->w[0] = from.mass * count;
    for (int j = 0; j < STEPS; j++) {
        count += 1.0;
        to->u[j + 1] = mul_add(r.p, to->u[j], multiply(r.a, to->mass[j]));
        to->w[j + 1] = mul_add(r.p, to->w[j], to->u[j + 1]);
        to->mass[j + 1] = to->w[j + 1] * (1.0 / count);
    }
}

/* A score at k, from P(k), U(k) and W(k - 1). It uses m = U / P, and
 * (k - m(k)) / p = W(k - 1) / P(k), which has a limit at p = 0. */
INLINE vec score(function f, vec mass, vec u, vec w_before, vec lam, vec q, vec step_twos) {
    vec clusters = u / mass;
    if (f == MEAN_SCORE) return clusters - lam;
    return times_two_to(w_before / mass, -step_twos) + (lam - 2.0 * clusters) / q;
}

INLINE void run_block(block *out, function f, tail_side side, vec start, vec lam, vec p) {
    vec q = 1.0 - p, step_twos = twos_of_z(lam, p);
    /* Past this count, having few clusters bounds a / p. */
    mask all_held = start <= TIER_CLUSTERS[0];
    vec held = where(all_held, start, VEC(0.0));
    rates r = scaled_rates(lam, p, step_twos, all_held);

    anchor bottom = sum_over_clusters(start, held, r, side == LOWER_TAIL ? LOWER_TAIL : NO_TAIL);
    walk steps;
    walk_upward(&steps, bottom, start, r);
    out->base = (probability){anchor_exponent(lam, p, start - held), held * step_twos, VEC(1.0)};
    out->step_twos = step_twos;

    if (side == LOWER_TAIL) { /* summed upward */
        vec per_z = times_two_to(VEC(1.0), -step_twos);
        out->values[0] = bottom.tail;
        for (int j = 1; j < STEPS; j++)
            out->values[j] = mul_add(out->values[j - 1], per_z, multiply(r.a, steps.mass[j - 1]));
        return;
    }
    binary rate = to_binary(lam);
    out->base.twos += rate.twos;
    if (side == UPPER_TAIL) { /* summed downward, from the next anchor */
        const double span = STEPS;
        vec z = times_two_to(VEC(1.0), step_twos);
        vec tail = sum_over_clusters(start + span, held + span, r, UPPER_TAIL).tail;
        for (int j = STEPS - 1; j >= 0; j--) {
            tail = mul_add(q, steps.mass[j], tail * z);
            out->values[j] = tail * rate.fraction;
        }
        return;
    }
    for (int j = 0; j < STEPS; j++)
        out->values[j] =
            is_score(f) ? score(f, steps.mass[j + 1], steps.u[j + 1], steps.w[j], lam, q, step_twos)
                        : steps.mass[j] * (q * rate.fraction);
}
