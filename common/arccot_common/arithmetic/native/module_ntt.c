/* `long_product`: from Python's arguments to stores. */
#include "module.h"

#include "ntt_product.h"
#include "strict.h"

/* A positive mpz, or the file descriptor, start and size of a number's bytes. */
static int read_store(PyObject *object, void *result) {
    Integer *x = as_integer(object);
    Py_ssize_t start = 0, size = x ? 8 * (Py_ssize_t)x->size : 0;
    int file = -1;
    if (PyTuple_Check(object) && !PyArg_ParseTuple(object, "inn", &file, &start, &size))
        return 0;
    if (size <= 0 || start < 0) {
        PyErr_SetString(PyExc_ValueError, "a factor must be a positive mpz or part of a file");
        return 0;
    }
    *(Store *)result = (Store){x ? (char *)x->limbs : NULL, file, (size_t)start, (size_t)size};
    return 1;
}

PyObject *kernel_long_product(PyObject *Py_UNUSED(module), PyObject *args) {
    Store a, b, out = {.file = -1}, scratch = {.file = -1};
    Py_ssize_t wanted, buffer = 0;
    if (!PyArg_ParseTuple(args, "O&O&n|iin", read_store, &a, read_store, &b, &wanted, &out.file,
                          &scratch.file, &buffer))
        return NULL;
    if (out.file < 0 && scratch.file >= 0)
        return PyErr_Format(PyExc_ValueError, "a product with scratch on disk must go there too");
    if (!rounds_to_nearest())
        Py_RETURN_NONE;
    const size_t threads = (size_t)Py_MAX(1, Py_MIN(wanted, NTT_MOST_THREADS));
    const int in_memory = out.file < 0 && scratch.file < 0;
    const size_t slabs = Py_MAX(4, 2 * threads); /* fewer take more memory, and share out worse */
    const Plan plan = ntt_plan(a.size, b.size, (size_t)Py_MAX(0, buffer), in_memory ? slabs : 0);
    if (!plan.width)
        return PyErr_Format(PyExc_OverflowError, "the product is too large for the transform");
    /* Until it is written, the result's place serves as the last array, if it is of their kind. */
    const size_t array = ntt_array_size(plan);
    const size_t own = in_memory || scratch.file >= 0 ? NTT_ARRAYS - 1 : NTT_ARRAYS;
    const size_t buffers = threads * plan.buffer * sizeof(double);
    Integer *result = out.file < 0 ? integer_begin((array + LINE) / 8) : NULL;
    const size_t bytes = buffers + (scratch.file < 0 ? own * array : 0);
    void *workspace = PyErr_Occurred() ? NULL : allocate(bytes);
    if (!workspace) {
        Py_XDECREF(result);
        return NULL;
    }
    out.size = ntt_result_size(plan);
    if (result)
        out.memory = (char *)result->limbs, result->size = (int)(out.size / 8);
    Store arrays[NTT_ARRAYS];
    for (size_t i = 0; i < NTT_ARRAYS; i++)
        if (i >= own)
            arrays[i] = (Store){result ? aligned(out.memory) : NULL, out.file, 0, array};
        else if (scratch.file < 0)
            arrays[i] = (Store){(char *)aligned(workspace) + buffers + i * array, -1, 0, array};
        else
            arrays[i] = (Store){NULL, scratch.file, i * array, array};
    PyThreadState *thread = PyEval_SaveThread();
    int error = ntt_product(out, a, b, arrays, plan, aligned(workspace), threads);
    free(workspace);
    PyEval_RestoreThread(thread);
    if (!error)
        return result ? integer_finish(result, 0) : PyLong_FromSize_t(out.size);
    Py_XDECREF(result);
    errno = error;
    return PyErr_SetFromErrno(PyExc_OSError);
}
