/* A trial of the routines in use against GMP, in about a millisecond. */
#include "module.h"

/* Takes over `found` and `expected`, either of which may be NULL. */
static int agree(PyObject *found, PyObject *expected) {
    const int same = found && expected && PyObject_RichCompareBool(found, expected, Py_EQ) == 1;
    Py_XDECREF(found);
    Py_XDECREF(expected);
    return same;
}

static uint64_t scramble(uint64_t word) {
    return (word ^ word >> 29) * UINT64_C(0x9e3779b97f4a7c15) + 1;
}

static PyObject *scrambled(size_t size) {
    Integer *x = integer_begin(size);
    for (uint64_t i = 0, word = size; x && i < size; i++)
        x->limbs[i] = word = scramble(word);
    return x ? integer_finish(x, 0) : NULL;
}

static int passes_with(PyObject *module, PyObject *a, PyObject *b) {
    PyObject *product = PyNumber_Multiply(a, b);
    const int multiplies =
        agree(PyObject_CallMethod(module, "multiply", "OOi", a, b, INT_MAX), Py_XNewRef(product)) &&
        agree(PyObject_CallMethod(module, "long_product", "OOi", a, b, 1), Py_XNewRef(product));
    Py_XDECREF(product);
    return multiplies;
}

/* A table of differences must give back the values that it began with. */
static int tabulates(void) {
    enum { ROWS = 14, SIZE = 20 };
    uint64_t values[2][ROWS][SIZE] = {{{0}}};
    for (uint64_t i = 0, word = 0; i < ROWS * (SIZE - 1); i++)
        values[0][i % ROWS][i / ROWS] = values[1][i % ROWS][i / ROWS] = word = scramble(word);
    void *table = allocate(routines->table_bytes(ROWS, SIZE));
    if (!table)
        return 0;
    routines->tabulate(aligned(table), (Slots){(uint64_t *)values, ROWS, SIZE}, ROWS);
    deallocate(table);
    return !memcmp(values[0], values[1], sizeof *values);
}

/* These sizes take short and long leaves, odd and even levels, and rows of several lengths. */
int passes_trial(PyObject *module) {
    static const size_t sizes[] = {50, 75, 90, 110, 160, 700};
    int passes = tabulates();
    for (size_t i = 0; passes && i < sizeof sizes / sizeof *sizes; i++) {
        PyObject *a = scrambled(sizes[i]), *b = a ? scrambled(sizes[i] * 4 / 3) : NULL;
        passes = b && passes_with(module, a, b);
        Py_XDECREF(a);
        Py_XDECREF(b);
    }
    PyErr_Clear();
    return passes;
}
