/* The kernels on the two lanes that every x86-64 and 64-bit Arm processor has. */
#include "kernels.h"

#ifdef HAVE_VECTORS
#ifdef __aarch64__
#include <arm_neon.h>
#endif

#define LANES 2
#include "math/settle.h"
#include "vector/evaluate.h"

const variant baseline_variant = {"baseline", evaluate, settle, guess};
#endif
