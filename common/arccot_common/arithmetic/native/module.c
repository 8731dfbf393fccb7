/* The module itself, which loads only where the kernel can run and its proofs hold. */
#include "module.h"

#include "simd.h"

const Routines *routines;

static PyObject *address(PyObject *Py_UNUSED(module), PyObject *number) {
    Integer *x = as_integer(number);
    return x ? PyLong_FromVoidPtr(x->limbs) : PyErr_Format(PyExc_TypeError, "an mpz is needed");
}

static PyObject *renew(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    return PyBool_FromLong(rounds_to_nearest() && routines->init());
}

static PyMethodDef methods[] = {
    {"prepare", kernel_prepare, METH_VARARGS, NULL},
    {"multiply", (PyCFunction)(void (*)(void))kernel_multiply, METH_FASTCALL, NULL},
    {"wrapped", kernel_wrapped, METH_VARARGS, NULL},
    {"long_product", kernel_long_product, METH_VARARGS, NULL},
    {"long_wrapped", kernel_long_wrapped, METH_VARARGS, NULL},
    {"pack", kernel_pack, METH_O, NULL},
    {"unpack", kernel_unpack, METH_O, NULL},
    {"products", kernel_products, METH_VARARGS, NULL},
    {"sums", kernel_sums, METH_VARARGS, NULL},
    {"tabulate", kernel_tabulate, METH_VARARGS, NULL},
    {"decimals", kernel_decimals, METH_VARARGS, NULL},
    {"fractions", kernel_fractions, METH_VARARGS, NULL},
    {"residue", kernel_residue, METH_VARARGS, NULL},
    {"text_residue", kernel_text_residue, METH_VARARGS, NULL},
    {"recurrence", kernel_recurrence, METH_VARARGS, NULL},
    {"renew", renew, METH_NOARGS, NULL},
    {"address", address, METH_O, NULL},
    {"open_heap", kernel_open_heap, METH_VARARGS, NULL},
    {"keep", kernel_keep, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernel", .m_size = -1,
                                 .m_methods = methods};

/* Returns 0 if the build's floating point is unsafe. */
static int use(const Routines *chosen) {
    routines = chosen;
    return rounds_to_nearest() && routines->init();
}

/* Eight lanes, unless ARCCOT_KERNEL=avx2 asks for four, or they give a wrong product at once. */
static int use_widest(PyObject *module) {
#ifdef __x86_64__
    const char *choice = getenv("ARCCOT_KERNEL");
    const int refused = choice && !PyOS_stricmp(choice, four_lanes.name);
    if (simd_lanes() == 8 && !refused && use(&eight_lanes) && passes_trial(module))
        return 1;
#endif
    return (void)module, use(&four_lanes);
}

PyMODINIT_FUNC PyInit__kernel(void) {
    if (!simd_lanes())
        return PyErr_Format(PyExc_ImportError, "this processor lacks AVX2 or FMA");
    if (!integers_init())
        return PyErr_Format(PyExc_ImportError, "this gmpy2 stores its integers in an unknown way");
    PyObject *module = columns_init() ? PyModule_Create(&definition) : NULL;
    if (!module)
        return NULL;
    if (!use_widest(module)) {
        Py_DECREF(module);
        return PyErr_Format(PyExc_ImportError, "the kernel was built with unsafe floating point");
    }
    char name[32];
    PyOS_snprintf(name, sizeof name, "%d-lane %s", (int)routines->lanes, routines->name);
    if (PyModule_AddStringConstant(module, "INSTRUCTIONS", name) ||
        PyModule_AddIntConstant(module, "LANES", (int)routines->lanes))
        Py_CLEAR(module);
    return module;
}
