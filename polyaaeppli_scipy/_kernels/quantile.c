/* Quantiles: the least count at which the package's own tail has reached a level.
 *
 * Each round evaluates the tail at one trial count for every open search. The kernels' estimate of
 * the tail one count below confirms a right guess, and gives Newton's method its slope after a
 * wrong one.
 */
#include <float.h>
#include <math.h>

#include "kernels.h"

enum {
    NEWTON_ROUNDS = 12,
    /* After those, enough to double a stride across all doubles and to halve it again. */
    MOST_ROUNDS = NEWTON_ROUNDS + 2 * DBL_MAX_EXP + 2 * DBL_MANT_DIG
};

/* The level is not reached at `below`, and is at `above`. */
typedef struct {
    double below, above, trial, stride;
    int at;
} search;

static double count_below(double k) { return k <= 0x1p53 ? k - 1 : nextafter(k, 0); }
static double count_above(double k) { return k < 0x1p53 ? k + 1 : nextafter(k, INFINITY); }

static bool has_reached(function tail, double value, double level) {
    return is_upper(tail) ? value <= level : value >= level;
}

/* Short of the level by more than rounding, which may differ with the method. */
static bool is_clearly_short(function tail, double value, double level) {
    return (is_upper(tail) ? value - level : level - value) > 0x1p-34 * fabs(level) + DBL_MIN;
}

/* The log of a value, or of its complement if the level is large: nearly linear in k. */
static double straighten(function tail, double value, double level) {
    if (is_log(tail)) return level > -0.7 ? log(-expm1(value)) : value;
    return log(level > 0.5 ? 1 - value : value);
}

static double newton_trial(function tail, double k, double before, double value, double level) {
    double here = straighten(tail, value, level), slope = here - straighten(tail, before, level);
    return isfinite(slope) ? ceil(k + (straighten(tail, level, level) - here) / slope) : NAN;
}

/* Strides that double away from the last trial, until they pass the middle of the bracket. */
static double striding_trial(search *s) {
    double middle = s->below / 2 + s->above / 2;
    s->stride = fmax(2 * s->stride, s->trial * DBL_EPSILON);
    return floor(s->trial <= s->below ? fmin(s->below + s->stride, middle)
                                      : fmax(s->above - s->stride, middle));
}

/* Takes in the tail at the trial count. Returns whether the search goes on. */
static bool advance(search *s, function tail, double before, double value, double level,
                    int round) {
    if (has_reached(tail, value, level)) {
        s->above = s->trial;
        if (is_clearly_short(tail, before, level)) return false;
    } else {
        s->below = s->trial;
    }
    double least = count_above(s->below), greatest = count_below(s->above);
    if (least > greatest) return false;
    bool has_slope = round < NEWTON_ROUNDS && !isnan(before);
    double trial = has_slope ? newton_trial(tail, s->trial, before, value, level) : NAN;
    if (!isfinite(trial)) trial = striding_trial(s);
    s->trial = trial < least ? least : trial > greatest ? greatest : trial;
    return true;
}

/* Whether a level needs no search, and then its quantile, by SciPy's conventions. */
static bool is_settled(function tail, double level, double lam, double p, double *quantile) {
    double least = is_log(tail) ? -INFINITY : 0, greatest = is_log(tail) ? 0 : 1;
    bool valid = valid_parameters(lam, p);
    if (valid && level > least && level < greatest) return false;
    if (!valid || (level != least && level != greatest)) *quantile = NAN;
    else *quantile = (level == least) != is_upper(tail) ? -1 : INFINITY;
    return true;
}

void invert(const variant *kernels, function tail, batch *levels) {
    kernels->guess(tail, levels);
    search open[BATCH];
    double before[BATCH];
    batch trials;
    trials.before = before;
    trials.count = 0;
    for (int i = 0; i < levels->count; i++)
        if (!is_settled(tail, levels->x[i], levels->lam[i], levels->p[i], &levels->out[i]))
            open[trials.count++] = (search){-1, INFINITY, levels->out[i], 0.5, i};

    for (int round = 0; trials.count > 0 && round < MOST_ROUNDS; round++) {
        for (int i = 0; i < trials.count; i++) {
            trials.x[i] = open[i].trial;
            trials.lam[i] = levels->lam[open[i].at];
            trials.p[i] = levels->p[open[i].at];
            before[i] = NAN;
        }
        kernels->evaluate(tail, &trials);
        int still_open = 0;
        for (int i = 0; i < trials.count; i++) {
            search *s = &open[i];
            bool goes_on = advance(s, tail, before[i], trials.out[i], levels->x[s->at], round);
            levels->out[s->at] = s->above;
            if (goes_on) open[still_open++] = *s;
        }
        trials.count = still_open;
    }
}
