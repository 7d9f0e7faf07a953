/* The choice of method, which depends on (k, lam, p) alone. */
#pragma once

#include "kernels.h"
#include "math/anchor.h"
#include "math/coefficients.h"
#include "math/from_zero.h"
#include "vector/queue.h"

/* A vector runs as long as its slowest lane, so climbs and sums are queued as short, middling or
 * long. That changes no result. The cuts give the sums about 25, 45 and 80 terms. */
enum { LENGTHS = 3, SIDES = UPPER_TAIL + 1 };
static const double LONGER_CLIMB_COUNTS[LENGTHS - 1] = {6, 18};
static const double LONGER_SUM_CLUSTERS[LENGTHS - 1] = {2, 8};

enum {
    EDGE,                                 /* NaN, invalid or outside the support */
    AT_ZERO,                              /* closed forms */
    FROM_ZERO,                            /* plus the length */
    BLOCKS = FROM_ZERO + LENGTHS,         /* plus SIDES times the length, plus a tail_side */
    EXPANSION = BLOCKS + SIDES * LENGTHS, /* plus a tier */
    METHODS = EXPANSION + TIERS
};

/* The median is near (lam - MEDIAN_SHIFT) / q: the shift is 2/3 for Poisson and 1/2 as p nears 1.
 * So the tail that is computed is below 0.7, and its complement loses under two bits. */
static const double MEDIAN_SHIFT = 0.6;

/* Whether the saddle point has at least n clusters: there, k = n + p n^2 / a. */
INLINE mask has_clusters(double n, vec k, vec lam, vec p) {
    return lam * ((1.0 - p) * (k - n)) >= p * (n * n);
}

INLINE vec choose_method(function f, vec x, vec k, vec lam, vec p) {
    vec method = VEC((double)BLOCKS);
    for (int i = 0; i < LENGTHS - 1; i++)
        method += ones_where(has_clusters(LONGER_SUM_CLUSTERS[i], k, lam, p)) * (double)SIDES;
    if (is_tail(f)) {
        method += where(mul_add(k, 1.0 - p, VEC(MEDIAN_SHIFT)) > lam, VEC((double)UPPER_TAIL),
                        VEC((double)LOWER_TAIL));
    } else {
        vec from_zero = VEC((double)FROM_ZERO);
        for (int i = 0; i < LENGTHS - 1; i++) from_zero += ones_where(k >= LONGER_CLIMB_COUNTS[i]);
        method = where(k <= MOST_FROM_ZERO, from_zero, method);
    }
    for (int tier = 0; tier < TIERS; tier++)
        method = where(has_clusters(TIER_CLUSTERS[tier], k, lam, p),
                       VEC((double)(EXPANSION + tier)), method);
    method = where(k < 1.0, VEC((double)AT_ZERO), method);
    mask is_count = (x >= 0.0) & (x <= DBL_MAX) & ((is_tail(f) ? x : k) == x);
    return where(is_count & are_ordinary(lam, p), method, VEC((double)EDGE));
}
