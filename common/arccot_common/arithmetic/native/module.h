/* What the functions that Python calls have in common. _kernel.pyi describes them. */
#ifndef MODULE_H
#define MODULE_H

#include "integer.h"
#include "pages.h"
#include "routines.h"

PyObject *kernel_prepare(PyObject *module, PyObject *args);
PyObject *kernel_multiply(PyObject *module, PyObject *const *args, Py_ssize_t count);
PyObject *kernel_wrapped(PyObject *module, PyObject *args);
PyObject *kernel_long_product(PyObject *module, PyObject *args);
PyObject *kernel_long_wrapped(PyObject *module, PyObject *args);
PyObject *kernel_pack(PyObject *module, PyObject *list);
PyObject *kernel_unpack(PyObject *module, PyObject *object);
PyObject *kernel_products(PyObject *module, PyObject *args);
PyObject *kernel_sums(PyObject *module, PyObject *args);
PyObject *kernel_tabulate(PyObject *module, PyObject *args);
PyObject *kernel_decimals(PyObject *module, PyObject *args);
PyObject *kernel_fractions(PyObject *module, PyObject *args);
PyObject *kernel_residue(PyObject *module, PyObject *args);
PyObject *kernel_text_residue(PyObject *module, PyObject *args);
PyObject *kernel_recurrence(PyObject *module, PyObject *args);
PyObject *kernel_open_heap(PyObject *module, PyObject *args);
PyObject *kernel_keep(PyObject *module, PyObject *number);

int columns_init(void);
int passes_trial(PyObject *module);

#endif
