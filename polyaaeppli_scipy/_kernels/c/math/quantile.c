/* Quantiles: the least count at which the package's own tail has reached a level.
 *
 * Each round evaluates the tail at one trial count for every open search. The kernels' estimate of
 * the tail one count below confirms a right guess, and gives Newton's method its slope after a
 * wrong one.
 */
#include <float.h>
#include <math.h>
#include <string.h>

#include "kernels.h"

enum {
    NEWTON_ROUNDS = 12, /* it needs about 5; more means that rounding has hidden the slope */
    /* After those, enough to double a stride across all doubles and to halve it again. */
    MOST_ROUNDS = NEWTON_ROUNDS + 2 * DBL_MAX_EXP + 2 * DBL_MANT_DIG
};

/* The level is not reached at `below`, and is at `above`. */
typedef struct {
    double level, below, above, stride;
    int at;
} search;

static double count_below(double k) { return k <= 0x1p53 ? k - 1 : nextafter(k, 0); }
static double count_above(double k) { return k < 0x1p53 ? k + 1 : nextafter(k, INFINITY); }

static bool has_reached(function tail, double value, double level) {
    return is_upper(tail) ? value <= level : value >= level;
}

/* A tail's relative error is at most 32 eps |log tail|, under 2^-37 for any double. */
static const double BEYOND_ROUNDING = 0x1p-34;

/* Short of the level by more than rounding, which may differ with the method. */
static bool is_clearly_short(function tail, double value, double level) {
    double shortfall = is_upper(tail) ? value - level : level - value;
    return shortfall > BEYOND_ROUNDING * fabs(level) + DBL_MIN;
}

/* The log of a value, or of its complement if the level is large: nearly linear in k. */
static double straighten(function tail, double value, double level) {
    const double about_log_half = -0.7;
    if (is_log(tail)) return level > about_log_half ? log(-expm1(value)) : value;
    return log(level > 0.5 ? 1 - value : value);
}

static double newton_trial(function tail, double k, double before, double value, double level) {
    double here = straighten(tail, value, level), slope = here - straighten(tail, before, level);
    return isfinite(slope) ? ceil(k + (straighten(tail, level, level) - here) / slope) : NAN;
}

/* Strides that double away from the last trial, until they pass the middle of the bracket. */
static double striding_trial(search *s, double trial) {
    double middle = s->below / 2 + s->above / 2;
    s->stride = fmax(2 * s->stride, trial * DBL_EPSILON);
    return floor(trial <= s->below ? fmin(s->below + s->stride, middle)
                                   : fmax(s->above - s->stride, middle));
}

/* Takes in the tail at the trial count. Returns the next trial, or NaN if the search is over. */
static double advance(search *s, function tail, double trial, double before, double value,
                      int round) {
    if (has_reached(tail, value, s->level)) {
        s->above = trial;
        if (is_clearly_short(tail, before, s->level)) return NAN;
    } else {
        s->below = trial;
    }
    double least = count_above(s->below), greatest = count_below(s->above);
    if (least > greatest) return NAN;
    bool has_slope = round < NEWTON_ROUNDS && !isnan(before);
    double next = has_slope ? newton_trial(tail, trial, before, value, s->level) : NAN;
    if (!isfinite(next)) next = striding_trial(s, trial);
    return next <= least ? least : next > greatest ? greatest : next;
}

/* Whether a level needs no search, and then its quantile, by SciPy's conventions. */
static bool is_at_an_end(function tail, double level, double lam, double p, double *quantile) {
    double least = is_log(tail) ? -INFINITY : 0, greatest = is_log(tail) ? 0 : 1;
    bool valid = valid_parameters(lam, p);
    if (valid && level > least && level < greatest) return false;
    if (!valid || (level != least && level != greatest)) *quantile = NAN;
    else *quantile = (level == least) != is_upper(tail) ? -1 : INFINITY;
    return true;
}

/* Moves point i, with its next trial, to the end of the `kept` points that are still open. */
static void keep(batch *points, int i, double trial, int *kept) {
    points->x[*kept] = trial;
    points->lam[*kept] = points->lam[i];
    points->p[*kept] = points->p[i];
    points->before[(*kept)++] = NAN;
}

void invert(const variant *kernels, function tail, batch *points) {
    kernels->guess(tail, points);
    search open[BATCH];
    double before[BATCH], found[BATCH];
    int count = points->count, kept = 0;
    points->before = before;
    for (int i = 0; i < count; i++) {
        if (is_at_an_end(tail, points->x[i], points->lam[i], points->p[i], &found[i])) continue;
        open[kept] = (search){points->x[i], -1, INFINITY, 0.5, i};
        keep(points, i, points->out[i], &kept);
    }
    for (int round = 0; kept > 0 && round < MOST_ROUNDS; round++) {
        points->count = kept;
        kernels->evaluate(tail, own_inputs(points), points);
        kept = 0;
        for (int i = 0; i < points->count; i++) {
            double trial = advance(&open[i], tail, points->x[i], before[i], points->out[i], round);
            found[open[i].at] = open[i].above;
            if (isnan(trial)) continue;
            open[kept] = open[i];
            keep(points, i, trial, &kept);
        }
    }
    memcpy(points->out, found, (size_t)count * sizeof *found);
    points->count = count;
    points->before = NULL;
}
