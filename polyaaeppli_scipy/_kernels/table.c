/* Tables for many points with one pair of parameters. They hold what the kernels return for
 * single points, and are never longer than the input. A table that would not pay, or cannot be
 * allocated, is declined, and the points are computed one by one. */
#include <math.h>
#include <stdlib.h>

#include "kernels.h"

static bool fill(const variant *kernels, function f, double lam, double p, double first,
                 double last, ptrdiff_t most, table *result) {
    if (!(first <= last && last - first < (double)most && last < 0x1p53)) return false;
    ptrdiff_t size = (ptrdiff_t)(last - first) + 1;
    double *values = malloc((size_t)size * sizeof *values);
    if (!values) return false;
    batch counts;
    counts.before = NULL;
    for (ptrdiff_t done = 0; done < size; done += BATCH) {
        counts.count = size - done < BATCH ? (int)(size - done) : BATCH;
        for (int i = 0; i < counts.count; i++) {
            counts.x[i] = first + (double)(done + i);
            counts.lam[i] = lam;
            counts.p[i] = p;
        }
        kernels->evaluate(f, &counts);
        for (int i = 0; i < counts.count; i++) values[done + i] = counts.out[i];
    }
    *result = (table){first, values, size};
    return true;
}

/* The count with about exp(-z^2) of the mass beyond it, on the side of z. */
static double bulk_edge(double z, double lam, double p) {
    double edge = fmax(sqrt(lam) + z, 0);
    return floor(edge * edge / (1 - p));
}

/* All the counts from least to greatest or, if outliers make that too long, those in the bulk. */
bool tabulate_counts(const variant *kernels, function f, double lam, double p, double least,
                     double greatest, ptrdiff_t points, table *result) {
    double first = ceil(fmax(least, 0)), last = floor(greatest);
    return fill(kernels, f, lam, p, first, last, points / 2, result) ||
           fill(kernels, f, lam, p, fmax(first, bulk_edge(-3, lam, p)),
                fmin(last, bulk_edge(3, lam, p)), points / 2, result);
}

/* The tail across the bulk, negated if it falls. The first entry only bounds the second. */
bool tabulate_levels(const variant *kernels, function tail, double lam, double p,
                     ptrdiff_t points, table *result) {
    /* Where a step of the tail is as small as its rounding, a table and a search could settle
     * on different counts. */
    if (!(valid_parameters(lam, p) && lam < 1e12 && 1 - p > 1e-9)) return false;
    if (!fill(kernels, tail, lam, p, bulk_edge(-3, lam, p) - 1, bulk_edge(3, lam, p), points,
              result))
        return false;
    if (is_upper(tail))
        for (ptrdiff_t i = 0; i < result->size; i++) result->values[i] = -result->values[i];
    return true;
}
