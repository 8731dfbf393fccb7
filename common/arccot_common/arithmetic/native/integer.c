#include "integer.h"

PyObject *mpz_type;
static PyObject *xmpz_type, *limbs_write, *make_mpz;
static PyObject *idle; /* an xmpz that has given its limbs away, and can be used again */

Integer *integer_begin(size_t size) {
    if (size > INT_MAX)
        return (Integer *)PyErr_Format(PyExc_OverflowError, "the product is too large for an mpz");
    PyObject *result = idle ? idle : PyObject_CallNoArgs(xmpz_type);
    idle = NULL;
    PyObject *count = PyLong_FromSize_t(size);
    PyObject *address =
        result && count ? PyObject_CallFunctionObjArgs(limbs_write, result, count, NULL) : NULL;
    if (address)
        ((Integer *)result)->size = (int)size;
    else
        Py_CLEAR(result);
    Py_XDECREF(address);
    Py_XDECREF(count);
    return (Integer *)result;
}

PyObject *integer_finish(Integer *x, int negative) {
    while (x->size && !x->limbs[x->size - 1])
        x->size--;
    x->size *= negative ? -1 : 1;
    PyObject *result = PyObject_CallFunctionObjArgs(make_mpz, x, NULL);
    if (result && !idle)
        idle = (PyObject *)x;
    else
        Py_DECREF((PyObject *)x);
    return result;
}

PyObject *integer_finish_signed(Integer *x, int negated) {
    const int negative = (int)(x->limbs[x->size - 1] >> 63);
    uint64_t *limb = x->limbs, *end = limb + x->size;
    if (negative) {
        while (!*limb)
            limb++;
        for (--*limb; limb < end; limb++) /* -x is the complement of x - 1 */
            *limb = ~*limb;
    }
    return integer_finish(x, negative != negated);
}

PyObject *integer_from(const uint64_t *limbs, size_t size) {
    Integer *x = integer_begin(size);
    if (x)
        memcpy(x->limbs, limbs, 8 * size);
    return x ? integer_finish(x, 0) : NULL;
}

static int has_layout(PyObject *type) {
    PyObject *sample = type ? PyObject_CallFunction(type, "si", "-30000000000000005", 16) : NULL;
    Integer *seen = (Integer *)sample;
    int good = sample && seen->size == -2 && seen->limbs[0] == 5 && seen->limbs[1] == 3;
    Py_XDECREF(sample);
    return good;
}

int integers_init(void) {
    PyObject *gmpy2 = PyImport_ImportModule("gmpy2");
    mpz_type = gmpy2 ? PyObject_GetAttrString(gmpy2, "mpz") : NULL;
    xmpz_type = mpz_type ? PyObject_GetAttrString(gmpy2, "xmpz") : NULL;
    Py_XDECREF(gmpy2);
    return xmpz_type && (limbs_write = PyObject_GetAttrString(xmpz_type, "limbs_write")) &&
           (make_mpz = PyObject_GetAttrString(xmpz_type, "make_mpz")) && has_layout(mpz_type) &&
           has_layout(xmpz_type);
}
