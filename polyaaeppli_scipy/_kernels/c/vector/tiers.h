/* Runs the expansions on the queue of each tier. The loops over the tiers are unrolled, so that the
 * series have lengths that the compiler knows. */
#pragma once

#include "math/expansion.h"
#include "vector/queue.h"

INLINE void find_saddles(saddle *saddles, const group *of) {
    for (int j = 0; j < of->vectors; j++) saddles[j] = find_saddle(of->k[j], of->lam[j], of->p[j]);
}

INLINE void find_exponents(saddle *saddles, const group *of) {
    for (int j = 0; j < of->vectors; j++)
        find_exponent(&saddles[j], of->k[j], of->lam[j], of->p[j]);
}

OWN_FRAME void expand_masses(function f, batch *points, const queue *waiting) {
    UNROLLED for (int tier = 0; tier < TIERS; tier++)
        for (int first = 0; first < waiting[tier].count; first += GROUP * LANES) {
            group next;
            saddle saddles[GROUP];
            probability masses[GROUP];
            gather_group(&next, points, waiting + tier, first);
            find_saddles(saddles, &next);
            find_exponents(saddles, &next);
            for (int j = 0; j < next.vectors; j++) masses[j] = expand_mass(saddles[j], tier);
            for (int j = 0; j < next.vectors; j++)
                scatter(points->out, next.at + j * LANES, LANES,
                        finish(masses[j], every_lane(false), is_log(f)));
        }
}

OWN_FRAME void expand_scores(function f, batch *points, const queue *waiting) {
    UNROLLED for (int tier = 0; tier < TIERS; tier++)
        for (int first = 0; first < waiting[tier].count; first += GROUP * LANES) {
            group next;
            saddle saddles[GROUP];
            gather_group(&next, points, waiting + tier, first);
            find_saddles(saddles, &next);
            for (int j = 0; j < next.vectors; j++)
                scatter(points->out, next.at + j * LANES, LANES,
                        expand_score(f, saddles[j], tier, next.lam[j], next.p[j]));
        }
}

OWN_FRAME void expand_tails(function f, batch *points, const queue *waiting) {
    UNROLLED for (int tier = 0; tier < TIERS; tier++)
        for (int first = 0; first < waiting[tier].count; first += GROUP * LANES) {
            group next;
            saddle saddles[GROUP];
            probability tails[GROUP];
            gather_group(&next, points, waiting + tier, first);
            find_saddles(saddles, &next);
            find_exponents(saddles, &next);
            for (int j = 0; j < next.vectors; j++) tails[j] = expand_tail(saddles[j], tier);
            for (int j = 0; j < next.vectors; j++) {
                const position *at = next.at + j * LANES;
                vec gap = saddles[j].n_less_lam;
                mask other = is_upper(f) ? gap <= 0.0 : gap > 0.0;
                scatter(points->out, at, LANES, finish(tails[j], other, is_log(f)));
                if (!points->before) continue;
                vec before = step_back(tails[j], saddles[j], tier, other, is_log(f));
                scatter(points->before, at, LANES, before);
            }
        }
}
