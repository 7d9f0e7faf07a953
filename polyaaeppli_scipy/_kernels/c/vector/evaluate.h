/* Runs each method on its own queue of points, so that every lane does useful work. */
#pragma once

#include "math/closed_forms.h"
#include "math/method.h"
#include "vector/blocks.h"
#include "vector/tiers.h"

_Static_assert((int)METHODS <= (int)MOST_KINDS, "each method has a queue");

/* Reads the points into the batch, with x rounded down if it is a count, and queues them. */
OWN_FRAME void sort_by_method(function f, inputs from, batch *points, queue *queues) {
    double methods[BATCH];
    pad(points);
    for (int i = 0, count = points->count; i < count; i += LANES) {
        vec x = load(from.x + i), lam = load(from.lam + i), p = load(from.p + i);
        vec k = round_down(x), method = choose_method(f, x, k, lam, p);
        store(methods + i, method);
        store(points->x + i, where(method == (double)EDGE, x, k));
        store(points->lam + i, lam);
        store(points->p + i, p);
    }
    fill_queues(queues, METHODS, methods, 0, points->count);
}

OWN_FRAME void run_from_zero(function f, batch *points, const queue *waiting) {
    for (int first = 0; first < waiting->count; first += GROUP * LANES) {
        group next;
        climb climbs[GROUP];
        vec highest = VEC(0.0);
        gather_group(&next, points, waiting, first);
        for (int j = 0; j < next.vectors; j++) {
            climbs[j] = start_climb(next.k[j], next.lam[j], next.p[j]);
            highest = where(next.k[j] > highest, next.k[j], highest);
        }
        for (int count = 1; any(highest > WHOLE[count]); count += STEPS_AT_ONCE)
            for (int j = 0; j < next.vectors; j++) climb_on(&climbs[j], count);
        for (int j = 0; j < next.vectors; j++)
            scatter(points->out, next.at + j * LANES, LANES,
                    finish_climb(f, &climbs[j], next.lam[j], next.p[j]));
    }
}

OWN_FRAME void run_blocks(function f, batch *points, const queue *queues) {
    run_recurrence(f, NO_TAIL, points, queues + MASS_BLOCKS);
    for (int length = 0; length < LENGTHS; length++) {
        run_recurrence(f, LOWER_TAIL, points, queues + LOWER_BLOCKS + length);
        run_recurrence(f, UPPER_TAIL, points, queues + UPPER_BLOCKS + length);
    }
}

static void evaluate(function f, inputs from, batch *points) {
    queue queues[METHODS];
    sort_by_method(f, from, points, queues);
    for (int i = 0; i < queues[EDGE].count; i++) {
        int at = queues[EDGE].at[i];
        points->out[at] = edge_value(f, points->x[at], points->lam[at], points->p[at]);
    }
    for (int i = 0; i < LENGTHS; i++) run_from_zero(f, points, queues + FROM_ZERO + i);
    run_blocks(f, points, queues);
    if (is_tail(f)) expand_tails(f, points, queues + EXPANSION);
    else if (is_score(f)) expand_scores(f, points, queues + EXPANSION);
    else expand_masses(f, points, queues + EXPANSION);
    for (int i = 0; i < queues[AT_ZERO].count; i += LANES) {
        const position *at = queues[AT_ZERO].at + i;
        vec lam = gather(points->lam, at), p = gather(points->p, at);
        scatter(points->out, at, LANES, value_at_zero(f, lam, p));
    }
}
