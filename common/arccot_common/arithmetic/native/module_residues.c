/* `residue`, `text_residue` and `recurrence`. */
#include "module.h"

#include "routines.h"

typedef unsigned long long Word; /* as PyArg_ParseTuple and Py_BuildValue write it */

static int is_modulus(Word p, int bits) {
    if (p % 2 && !(p >> bits))
        return 1;
    PyErr_Format(PyExc_ValueError, "the modulus must be odd and below 2^%d", bits);
    return 0;
}

static uint64_t residue_of_integer(const Integer *x, long long bits, uint64_t p) {
    size_t size = limb_count(x);
    uint64_t top = 0;
    if (bits >= 0 && (size_t)bits / 64 < size) {
        size = (size_t)bits / 64;
        top = x->limbs[size] & ((UINT64_C(1) << bits % 64) - 1);
    }
    const uint64_t magnitude = routines->residue_of_bytes((const char *)x->limbs, 8 * size, top, p);
    return x->size < 0 && magnitude ? p - magnitude : magnitude;
}

PyObject *kernel_residue(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *number;
    Word p;
    long long bits = -1;
    if (!PyArg_ParseTuple(args, "OK|L", &number, &p, &bits) || !is_modulus(p, 59))
        return NULL;
    const Integer *x = as_integer(number);
    if (x)
        return PyLong_FromUnsignedLongLong(residue_of_integer(x, bits, p));
    Py_buffer bytes;
    if (PyObject_GetBuffer(number, &bytes, PyBUF_SIMPLE))
        return NULL;
    const uint64_t found = routines->residue_of_bytes(bytes.buf, (size_t)bytes.len, 0, p);
    PyBuffer_Release(&bytes);
    return PyLong_FromUnsignedLongLong(found);
}

PyObject *kernel_text_residue(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *object;
    Py_buffer text;
    unsigned base;
    Word p;
    if (!PyArg_ParseTuple(args, "OIK", &object, &base, &p) || !is_modulus(p, 63))
        return NULL;
    if (base > 16)
        return PyErr_Format(PyExc_ValueError, "the base must be at most 16");
    if (PyObject_GetBuffer(object, &text, PyBUF_SIMPLE))
        return NULL;
    const uint64_t found = routines->residue_of_text(text.buf, (size_t)text.len, base, p);
    PyBuffer_Release(&text);
    return found == p ? Py_NewRef(Py_None) : PyLong_FromUnsignedLongLong(found);
}

PyObject *kernel_recurrence(PyObject *Py_UNUSED(module), PyObject *args) {
    Word scales, total, addend, runs, p;
    const char *first;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(args, "(KKK)y#KK", &scales, &total, &addend, &first, &size, &runs, &p) ||
        !is_modulus(p, 62))
        return NULL;
    if (size / 24 > MOST_KNOWN_RUNS)
        return PyErr_Format(PyExc_ValueError, "too many runs are given");
    uint64_t x[3] = {scales, total, addend};
    routines->residue_of_runs(x, first, (size_t)size / 24, runs, p);
    return Py_BuildValue("KKK", (Word)x[0], (Word)x[1], (Word)x[2]);
}
