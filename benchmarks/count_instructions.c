/* Runs one kernel once, for count_instructions.sh: FUNCTION LEAST_LAM GREATEST_LAM POINTS. */
#include <math.h>
#include <stdlib.h>

#include "kernels.h"

enum { POINTS = 2048 };
static double level[POINTS], count[POINTS], lam[POINTS], p[POINTS], out[POINTS];

static void run(function f, double *x, double *result, ptrdiff_t size) {
    arrays args = {{(char *)x, (char *)lam, (char *)p, (char *)result}, {8, 8, 8, 8}, size};
    apply(&baseline_variant, f, &args);
}

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    function f = argv[1][0] == 'l' ? LOGPMF : argv[1][0] == 's' ? SF : PPF;
    double least = atof(argv[2]), greatest = atof(argv[3]);
    for (int i = 0; i < POINTS; i++) {
        level[i] = uniform();
        lam[i] = least * pow(greatest / least, uniform());
        p[i] = 0.01 + 0.79 * uniform();
    }
    run(PPF, level, count, POINTS);
    run(f, f == PPF ? level : count, out, atoi(argv[4]));
}
