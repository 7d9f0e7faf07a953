/* The kernels as NumPy ufuncs. No other file knows of Python. */
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
/* The C API of NumPy 1.26, our oldest. The default rises with the NumPy that builds a wheel. */
#define NPY_TARGET_VERSION NPY_1_25_API_VERSION
#include <Python.h>
#include <fenv.h>
#include <numpy/ndarraytypes.h>
#include <numpy/ufuncobject.h>

#include "kernels.h"

#define OF_COUNTS " for the Polya-Aeppli distribution, where (x1, x2, x3) is (k, lam, p)."
#define OF_LEVELS " for the Polya-Aeppli distribution, where (x1, x2, x3) is (level, lam, p)."

static const struct { const char *name, *doc; } described[FUNCTIONS] = {
    [PMF] = {"pmf", "Pr(X = k)" OF_COUNTS},
    [LOGPMF] = {"logpmf", "log Pr(X = k)" OF_COUNTS},
    [CDF] = {"cdf", "Pr(X <= k)" OF_COUNTS},
    [LOGCDF] = {"logcdf", "log Pr(X <= k)" OF_COUNTS},
    [SF] = {"sf", "Pr(X > k)" OF_COUNTS},
    [LOGSF] = {"logsf", "log Pr(X > k)" OF_COUNTS},
    [PPF] = {"ppf", "The least k with cdf(k) >= level" OF_LEVELS},
    [ILOGCDF] = {"ilogcdf", "The least k with logcdf(k) >= level" OF_LEVELS},
    [ISF] = {"isf", "The least k with sf(k) <= level" OF_LEVELS},
    [ILOGSF] = {"ilogsf", "The least k with logsf(k) <= level" OF_LEVELS},
    [MEAN_SCORE] = {"mean_score", "d logpmf / d log(mean), with p held," OF_COUNTS},
    [P_SCORE] = {"p_score", "d logpmf / d p, with the mean held," OF_COUNTS},
};

/* setup.py defines SOURCE_DIGEST as a bare word, since compilers differ over quotes in flags. */
#define QUOTED(word) #word
#define AS_TEXT(macro) QUOTED(macro)

enum { MOST_VARIANTS = 4 };

/* What NumPy hands back to the loop. Written once, on import. */
typedef struct {
    const variant *kernels;
    function f;
    void *self;
} binding;
static binding bindings[MOST_VARIANTS][FUNCTIONS];

static void loop(char **data, const npy_intp *size, const npy_intp *strides, void *bound) {
    const binding *to = bound;
    arrays args = {{data[0], data[1], data[2], data[3]},
                   {strides[0], strides[1], strides[2], strides[3]},
                   size[0]};
    apply(to->kernels, to->f, &args);
    /* Lanes that are discarded raise flags, which NumPy would turn into warnings. */
    const int flags = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW;
    if (fetestexcept(flags)) feclearexcept(flags);
}

/* The variants that this processor can run, slowest first. */
static int list_variants(const variant **found) {
    int count = 0;
    found[count++] = &portable_variant;
#ifdef HAVE_VECTORS
    found[count++] = &baseline_variant;
#endif
#ifdef HAVE_X86_VECTORS
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return count;
    found[count++] = &avx2_variant;
#endif
#ifdef HAVE_AVX512
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        found[count++] = &avx512_variant;
#endif
    return count;
}

/* Takes over the reference to value, which may be NULL after an error. */
static bool set_item(PyObject *dict, const char *key, PyObject *value) {
    bool done = value && PyDict_SetItemString(dict, key, value) == 0;
    Py_XDECREF(value);
    return done;
}

static PyObject *make_ufuncs(const variant *kernels, binding *bound) {
    static PyUFuncGenericFunction loops[] = {loop};
    static char types[] = {NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE};
    PyObject *ufuncs = PyDict_New();
    for (int f = 0; ufuncs && f < FUNCTIONS; f++) {
        bound[f] = (binding){kernels, (function)f, &bound[f]};
        PyObject *ufunc = PyUFunc_FromFuncAndData(loops, &bound[f].self, types, 1, 3, 1,
                                                  PyUFunc_None, described[f].name,
                                                  described[f].doc, 0);
        if (!set_item(ufuncs, described[f].name, ufunc)) Py_CLEAR(ufuncs);
    }
    return ufuncs;
}

PyMODINIT_FUNC PyInit__compiled(void) {
    static PyModuleDef definition = {
        PyModuleDef_HEAD_INIT, .m_name = "_compiled", .m_size = -1,
        .m_doc = "`variants` maps each instruction set, slowest first, to its ufuncs by name."};
    import_umath();
    const variant *found[MOST_VARIANTS];
    int count = list_variants(found);
    PyObject *variants = PyDict_New();
    for (int i = 0; variants && i < count; i++)
        if (!set_item(variants, found[i]->name, make_ufuncs(found[i], bindings[i])))
            Py_CLEAR(variants);
    PyObject *module = variants ? PyModule_Create(&definition) : NULL;
    if (module && PyModule_AddObjectRef(module, "variants", variants) < 0) Py_CLEAR(module);
    Py_XDECREF(variants);
    if (module && PyModule_AddStringConstant(module, "source_digest", AS_TEXT(SOURCE_DIGEST)) < 0)
        Py_CLEAR(module);
#ifdef Py_GIL_DISABLED /* nothing is written after import */
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
