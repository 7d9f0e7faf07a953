/* Quantiles of the levels that are far from a step, by the estimates and margins of
 * python/settle.py. The rest are left as NaN, for the search. */
#pragma once

#include "math/from_zero.h"
#include "math/guess.h"

/* From this rate, and for |z| <= MOST_Z, Cornish and Fisher's count is within
 * 0.045 (1 + z^4) / (lam q) of a step. That is measured, not proved, so the margin is twice it.
 * tests/kernels/test_quantiles.py measures it again, over the whole region. */
static const double NORMAL_LAM = 10, MOST_Z = 4, EXPANSION_MARGIN = 0.09;

/* In standard deviations. z is within 2^-27 of its true value. So is the count's rounding wherever
 * this margin is under half a count, and the rounding of the tails is far less. */
static const double Z_MARGIN = 0x1p-25;

INLINE vec settle_by_normal(vec z, vec lam, vec p) {
    vec sd = square_root(lam * (1.0 + p)), square = z * z;
    vec count = cornish_fisher(z, lam, p, sd, sd), whole = nearest(count);
    vec error = mul_add(square, square, VEC(1.0)) * EXPANSION_MARGIN;
    vec margin = mul_add(sd * Z_MARGIN, lam, error) / (lam * (1.0 - p));
    /* The steps are at the half counts. */
    mask is_clear = (magnitude(count - whole) + margin < 0.5) & (square <= MOST_Z * MOST_Z);
    return where(is_clear & (whole >= 1.0), whole, VEC((double)NAN));
}

/* With few clusters, the masses are taken off the level one by one. A step adds under 6 roundings
 * to positive terms, so the sum is within 2^-42 of the cdf, and a kernel's tail is within 2^-46. */
enum { MOST_WALK = 256, WALK_AT_ONCE = 4 };
static const double WALK_MARGIN = 0x1p-36;

/* A walk is tried up to this mean. Those of short and long means are queued apart. */
static const double WALK_MEANS[] = {3, 12, 64};

INLINE vec settle_by_walk(vec level, vec lam, vec p) {
    vec a = lam * (1.0 - p), mass = times_exp(VEC(1.0), (two_part){-lam, VEC(0.0)});
    vec left = level - mass, closest = magnitude(left), count = ones_where(left > 0.0);
    u_and_w latest = {mass, mass}; /* over a */
    for (int k = 1; k < MOST_WALK && any(left > WALK_MARGIN); k += WALK_AT_ONCE)
        UNROLLED for (int i = 0; i < WALK_AT_ONCE; i++) {
            vec rate = a * (1.0 / (k + i));
            left = mul_add(-rate, latest.w, left);
            latest = step_up(latest, rate, p);
            closest = lesser(magnitude(left), closest);
            count += ones_where(left > 0.0);
        }
    return where((closest > WALK_MARGIN) & (left < 0.0), count, VEC((double)NAN));
}

enum { UNSETTLED, BY_NORMAL, BY_WALK, ROUTES = BY_WALK + COUNT(WALK_MEANS) };

INLINE vec choose_route(function tail, vec level, vec lam, vec p) {
    vec route = VEC((double)UNSETTLED);
    for (int i = COUNT(WALK_MEANS) - 1; i >= 0; i--)
        route = where(lam < WALK_MEANS[i] * (1.0 - p), VEC((double)(BY_WALK + i)), route);
    route = where(lam >= NORMAL_LAM, VEC((double)BY_NORMAL), route);
    mask is_inside = is_log(tail) ? (level < -WALK_MARGIN) & (level > -36 * LN2_HI)
                                  : (level > WALK_MARGIN) & (level < 1 - WALK_MARGIN);
    return where(is_inside & are_ordinary(lam, p), route, VEC((double)UNSETTLED));
}

static void settle(function tail, batch *levels, int first) {
    double routes[BATCH];
    queue queues[ROUTES];
    pad(levels);
    for (int i = first / LANES * LANES; i < levels->count; i += LANES) {
        vec lam = load(levels->lam + i), p = load(levels->p + i);
        store(routes + i, choose_route(tail, load(levels->x + i), lam, p));
        store(levels->out + i, VEC((double)NAN));
    }
    fill_queues(queues, ROUTES, routes, first, levels->count);

    const queue *waiting = &queues[BY_NORMAL];
    for (int i = 0; i < waiting->count; i += GROUP * LANES) {
        const position *at = waiting->at + i;
        int vectors = vectors_in_group(waiting, i);
        small_tail small[GROUP];
        vec z[GROUP];
        for (int j = 0; j < vectors; j++)
            small[j] = to_small_tail(tail, gather(levels->x, at + j * LANES));
        for (int j = 0; j < vectors; j++) z[j] = normal_quantile(small[j]);
        for (int j = 0; j < vectors; j++, at += LANES) {
            vec lam = gather(levels->lam, at), p = gather(levels->p, at);
            scatter(levels->out, at, LANES, settle_by_normal(z[j], lam, p));
        }
    }
    for (waiting = queues + BY_WALK; waiting < queues + ROUTES; waiting++)
        for (const position *at = waiting->at; at < waiting->at + waiting->count; at += LANES) {
            vec level = gather(levels->x, at), lam = gather(levels->lam, at);
            if (is_log(tail)) level = times_exp(VEC(1.0), (two_part){level, VEC(0.0)});
            if (is_upper(tail)) level = 1.0 - level;
            scatter(levels->out, at, LANES, settle_by_walk(level, lam, gather(levels->p, at)));
        }
}
