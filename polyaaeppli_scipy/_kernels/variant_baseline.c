/* The kernels on the two lanes that every x86-64 and 64-bit Arm processor has. */
#include "kernels.h"

#ifdef HAVE_VECTORS
#define LANES 2
#include "evaluate.h"
#include "guess.h"

const variant baseline_variant = {"baseline", evaluate, guess};
#endif
