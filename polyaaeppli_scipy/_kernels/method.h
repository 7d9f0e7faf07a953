/* The choice of method, which depends on (k, lam, p) alone. */
#pragma once

#include "anchor.h"
#include "coefficients.h"
#include "queue.h"

/* The recurrence is the same at any load. Queueing by it keeps short sums from waiting on long. */
enum { LOADS = 3, SIDES = UPPER_TAIL + 1 };
static const double LOAD_CLUSTERS[LOADS - 1] = {2, 8};

enum {
    EDGE,                                   /* NaN, invalid or outside the support */
    FIRST_COUNT,                            /* closed forms */
    RECURRENCE,                             /* plus SIDES times the load, plus a tail_side */
    EXPANSION = RECURRENCE + SIDES * LOADS, /* plus a tier */
    METHODS = EXPANSION + TIERS
};

/* The median is near (lam - MEDIAN_SHIFT) / q, so the tail that is computed is below 0.7. */
static const double MEDIAN_SHIFT = 0.6;

/* Whether the saddle point has at least n clusters: there, k = n + p n^2 / a. */
INLINE mask has_clusters(double n, vec k, vec lam, vec p) {
    return lam * ((1.0 - p) * (k - n)) >= p * (n * n);
}

INLINE vec choose_method(function f, vec x, vec k, vec lam, vec p) {
    vec method = VEC((double)RECURRENCE);
    if (is_tail(f))
        method += choose(mad(k, 1.0 - p, VEC(MEDIAN_SHIFT)) > lam, VEC((double)UPPER_TAIL),
                         VEC((double)LOWER_TAIL));
    for (int i = 0; i < LOADS - 1; i++)
        method += ones_where(has_clusters(LOAD_CLUSTERS[i], k, lam, p)) * (double)SIDES;
    for (int tier = 0; tier < TIERS; tier++)
        method = choose(has_clusters(TIER_CLUSTERS[tier], k, lam, p),
                        VEC((double)(EXPANSION + tier)), method);
    method = choose(k < (is_score(f) ? 2.0 : 1.0), VEC((double)FIRST_COUNT), method);
    mask ordinary = (lam > 0.0) & (lam <= DBL_MAX) & (p >= 0.0) & (p < 1.0) & (x >= 0.0) &
                    (x <= DBL_MAX) & ((is_tail(f) ? x : k) == x);
    return choose(ordinary, method, VEC((double)EDGE));
}

/* Sorts the points into queues, and rounds x down where it is a count. */
INLINE void sort_by_method(function f, batch *points, queue *queues) {
    double methods[BATCH];
    pad(points);
    for (int i = 0; i < points->count; i += LANES) {
        vec x = load(points->x + i), k = round_down(x);
        vec method = choose_method(f, x, k, load(points->lam + i), load(points->p + i));
        store(methods + i, method);
        store(points->x + i, choose(method == (double)EDGE, x, k));
    }
    fill_queues(queues, METHODS, methods, points->count);
}
