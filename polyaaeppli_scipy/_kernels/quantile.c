/* Quantiles: the least count at which the package's own tail has reached a level.
 *
 * Each round evaluates the tail at a trial count and at the one below, for all open searches at
 * once. That confirms a right guess, and gives Newton's method its slope after a wrong one.
 */
#include <float.h>
#include <math.h>

#include "kernels.h"

enum {
    NEWTON_ROUNDS = 10,
    /* After those, enough to double a stride across all doubles and to halve it again. */
    MOST_ROUNDS = NEWTON_ROUNDS + 2 * DBL_MAX_EXP + 2 * DBL_MANT_DIG,
    SEARCHES = BATCH / 2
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

/* The log of a value, or of its complement if the level is large: nearly linear in k. */
static double straighten(function tail, double value, double level) {
    if (is_log(tail)) return level > -0.7 ? log(-expm1(value)) : value;
    return log(level > 0.5 ? 1 - value : value);
}

static double newton_trial(function tail, double k, const double values[2], double level) {
    double before = straighten(tail, values[0], level), here = straighten(tail, values[1], level);
    double slope = (here - before) / (k - count_below(k));
    return isfinite(slope) ? ceil(k + (straighten(tail, level, level) - here) / slope) : NAN;
}

/* Strides that double away from the last trial, until they pass the middle of the bracket. */
static double striding_trial(search *s) {
    double middle = floor(s->below / 2 + s->above / 2) + 1;
    s->stride = fmax(2 * s->stride, s->trial * DBL_EPSILON);
    double trial = s->trial <= s->below ? fmin(s->below + s->stride, middle)
                                        : fmax(s->above - s->stride / 2, middle);
    return floor(trial);
}

/* Takes in the values below and at the trial count. Returns whether the search goes on. */
static bool advance(search *s, function tail, const double values[2], double level, int round) {
    double before = count_below(s->trial);
    if (!has_reached(tail, values[1], level)) {
        s->below = s->trial;
    } else if (before > s->below && has_reached(tail, values[0], level)) {
        s->above = before;
    } else {
        s->above = s->trial;
        return false;
    }
    double least = count_above(s->below);
    if (least >= s->above) return false;
    double trial = round < NEWTON_ROUNDS ? newton_trial(tail, s->trial, values, level) : NAN;
    if (!isfinite(trial)) trial = striding_trial(s);
    double greatest = s->above < DBL_MAX ? s->above : DBL_MAX;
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

static void run_searches(const variant *kernels, function tail, batch *levels, search *open,
                         int count) {
    batch trials;
    for (int round = 0; count > 0 && round < MOST_ROUNDS; round++) {
        trials.count = 2 * count;
        for (int i = 0; i < count; i++) {
            trials.x[2 * i] = count_below(open[i].trial);
            trials.x[2 * i + 1] = open[i].trial;
            trials.lam[2 * i] = trials.lam[2 * i + 1] = levels->lam[open[i].at];
            trials.p[2 * i] = trials.p[2 * i + 1] = levels->p[open[i].at];
        }
        kernels->evaluate(tail, &trials);
        int still_open = 0;
        for (int i = 0; i < count; i++) {
            search *s = &open[i];
            bool goes_on = advance(s, tail, trials.out + 2 * i, levels->x[s->at], round);
            levels->out[s->at] = s->above;
            if (goes_on) open[still_open++] = *s;
        }
        count = still_open;
    }
}

void invert(const variant *kernels, function tail, batch *levels) {
    kernels->guess(tail, levels);
    search open[SEARCHES];
    for (int i = 0; i < levels->count;) {
        int count = 0;
        for (; i < levels->count && count < SEARCHES; i++)
            if (!is_settled(tail, levels->x[i], levels->lam[i], levels->p[i], &levels->out[i]))
                open[count++] = (search){-1, INFINITY, levels->out[i], 1, i};
        run_searches(kernels, tail, levels, open, count);
    }
}
