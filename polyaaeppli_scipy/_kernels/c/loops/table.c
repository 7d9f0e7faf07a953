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
        kernels->evaluate(f, own_inputs(&counts), &counts);
        for (int i = 0; i < counts.count; i++) values[done + i] = counts.out[i];
    }
    *result = (table){first, values, size};
    return true;
}

/* Tables leave out about exp(-9), or 1e-4, of the mass on each side. */
static const double BULK = 3;

/* Past these, a step of the tail can be as small as its rounding, and a table and a search could
 * settle on different counts. */
static const double MOST_LAM = 1e12, LEAST_Q = 1e-9;

/* The count with about exp(-z^2) of the mass beyond it, on the side of z. */
static double bulk_edge(double z, double lam, double p) {
    double edge = fmax(sqrt(lam) + z, 0);
    return floor(edge * edge / (1 - p));
}

/* Counts read to find a table's range. They miss about 1 in 2,000, which are computed singly. */
enum { RANGE_SAMPLE = 4093, LEAST_STEP = 3 };

/* All the counts from least to greatest or, if outliers make that too long, those in the bulk.
 * Either must serve two points for each entry. */
bool tabulate_counts(const variant *kernels, function f, double lam, double p, const char *x,
                     ptrdiff_t stride, ptrdiff_t points, table *result) {
    double low = bulk_edge(-BULK, lam, p), high = bulk_edge(BULK, lam, p);
    double least = INFINITY, greatest = -INFINITY;
    ptrdiff_t in_bulk = 0, step = LEAST_STEP + points / RANGE_SAMPLE;
    for (ptrdiff_t i = 0; i < points; i += step) {
        double count = *(const double *)(x + i * stride);
        least = count < least ? count : least;
        greatest = count > greatest ? count : greatest;
        in_bulk += (count >= low) & (count <= high);
    }
    double first = ceil(fmax(least, 0)), last = floor(greatest);
    return fill(kernels, f, lam, p, first, last, points / 2, result) ||
           fill(kernels, f, lam, p, fmax(first, low), fmin(last, high), in_bulk * step / 2, result);
}

/* The tail across the bulk, negated if it falls. The first entry only bounds the second. */
bool tabulate_levels(const variant *kernels, function tail, double lam, double p,
                     ptrdiff_t points, table *result) {
    if (!(valid_parameters(lam, p) && lam < MOST_LAM && 1 - p > LEAST_Q)) return false;
    if (!fill(kernels, tail, lam, p, bulk_edge(-BULK, lam, p) - 1, bulk_edge(BULK, lam, p), points,
              result))
        return false;
    if (is_upper(tail))
        for (ptrdiff_t i = 0; i < result->size; i++) result->values[i] = -result->values[i];
    return true;
}
