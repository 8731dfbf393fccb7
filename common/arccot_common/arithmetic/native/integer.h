/* gmpy2's integers. Their limbs are read where they lie, and a result is written into an xmpz that
 * gmpy2 has sized, so the kernel needs neither GMP's headers nor its library. */
#ifndef INTEGER_H
#define INTEGER_H

#define Py_LIMITED_API 0x030b0000 /* so one build serves Python 3.11 and every later one */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The headers of Python 3.12 and 3.13.0 take no reference here, though 3.11 needs one. */
#undef Py_RETURN_NONE
#define Py_RETURN_NONE return Py_NewRef(Py_None)

/* How an mpz and an xmpz begin. integers_init holds them to it. */
typedef struct {
    PyObject_HEAD
    int allocated, size; /* the size has the number's sign */
    uint64_t *limbs;
} Integer;

extern PyObject *mpz_type;

static inline Integer *as_integer(PyObject *object) {
    return (PyObject *)Py_TYPE(object) == mpz_type ? (Integer *)object : NULL;
}

static inline size_t limb_count(const Integer *x) { return (size_t)abs(x->size); }

/* It is safe even if a fault has made the top limb 0. */
static inline size_t bit_count(const Integer *x) {
    size_t size = limb_count(x);
    return size ? 64 * size - (size_t)__builtin_clzll(x->limbs[size - 1] | 1) : 0;
}

/* An xmpz with limbs to be filled in. */
Integer *integer_begin(size_t size);

/* Takes the xmpz over, and returns its number as an mpz. */
PyObject *integer_finish(Integer *x, int negative);

/* The same where the limbs are in two's complement. */
PyObject *integer_finish_signed(Integer *x, int negated);

PyObject *integer_from(const uint64_t *limbs, size_t size);

/* Returns 0 if gmpy2 is not as we expect. */
int integers_init(void);

#endif
