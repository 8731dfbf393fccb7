/* `long_product` and `long_wrapped`: from Python's arguments to stores. */
#include "module.h"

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

/* Finds each array a place, and returns 0 if memory is short. Until it is written, the result lends
 * its place to the last, if they are of a kind. Each of the others has a block of its own, which finds
 * a gap in the heap more easily. */
static int place_arrays(Store arrays[NTT_ARRAYS], void *blocks[NTT_ARRAYS], size_t size, Store out,
                        int scratch) {
    for (size_t i = 0; i < NTT_ARRAYS; i++)
        if (i == NTT_ARRAYS - 1 && (out.memory || scratch >= 0))
            arrays[i] = (Store){out.memory ? aligned(out.memory) : NULL, out.file, 0, size};
        else if (scratch >= 0)
            arrays[i] = (Store){NULL, scratch, i * size, size};
        else if ((blocks[i] = allocate(size)))
            arrays[i] = (Store){aligned(blocks[i]), -1, 0, size};
        else
            return 0;
    return 1;
}

static Plan plan_for(Store a, Store b, size_t wrap, Store out, size_t buffer, size_t threads) {
    const size_t slabs = out.file < 0 ? most(4, 2 * threads) : 0; /* fewer take more memory */
    return ntt_plan(a.size, b.size, wrap, buffer, slabs);
}

static size_t threads_for(Py_ssize_t wanted) {
    return (size_t)Py_MAX(1, Py_MIN(wanted, NTT_MOST_THREADS));
}

/* The product, or its size if it goes to a file. */
static PyObject *by_plan(Plan plan, Store a, Store b, Store out, int scratch, size_t threads) {
    Store arrays[NTT_ARRAYS];
    int error = ENOMEM;
    if (!plan.width)
        return PyErr_Format(PyExc_OverflowError, "the product is too large for the transform");
    const size_t array = ntt_array_size(plan);
    out.size = ntt_result_size(plan);
    Integer *result = NULL;
    if (out.file < 0) {
        if (!(result = integer_begin(most(array + LINE, out.size) / 8)))
            return NULL;
        out.memory = (char *)result->limbs, result->size = (int)(out.size / 8);
    }
    void *blocks[NTT_ARRAYS] = {0}, *buffers = allocate(threads * plan.buffer * sizeof(double));
    if (buffers && place_arrays(arrays, blocks, array, out, scratch)) {
        PyThreadState *thread = PyEval_SaveThread();
        error = routines->ntt_product(out, a, b, arrays, plan, aligned(buffers), threads);
        PyEval_RestoreThread(thread);
    }
    deallocate(buffers);
    for (size_t i = 0; i < NTT_ARRAYS; i++)
        deallocate(blocks[i]);
    if (!error)
        return result ? integer_finish(result, 0) : PyLong_FromSize_t(out.size);
    Py_XDECREF((PyObject *)result);
    errno = error;
    return PyErr_Occurred() ? NULL : PyErr_SetFromErrno(PyExc_OSError);
}

PyObject *kernel_long_product(PyObject *Py_UNUSED(module), PyObject *args) {
    Store a, b, out = {.file = -1};
    int scratch = -1;
    Py_ssize_t wanted, buffer = 0;
    if (!PyArg_ParseTuple(args, "O&O&n|iin", read_store, &a, read_store, &b, &wanted, &out.file,
                          &scratch, &buffer))
        return NULL;
    if (out.file < 0 && scratch >= 0)
        return PyErr_Format(PyExc_ValueError, "a product with scratch on disk must go there too");
    if (!rounds_to_nearest())
        Py_RETURN_NONE;
    const size_t threads = threads_for(wanted);
    const Plan plan = plan_for(a, b, a.size + b.size, out, (size_t)Py_MAX(0, buffer), threads);
    return by_plan(plan, a, b, out, scratch, threads);
}

PyObject *kernel_long_wrapped(PyObject *Py_UNUSED(module), PyObject *args) {
    Store a, b, out = {.file = -1};
    Py_ssize_t wrap, wanted;
    if (!PyArg_ParseTuple(args, "O&O&nn", read_store, &a, read_store, &b, &wrap, &wanted))
        return NULL;
    const size_t threads = threads_for(wanted);
    const Plan plan = plan_for(a, b, (size_t)wrap / 8 + 1, out, 0, threads);
    if (!plan.wraps || !rounds_to_nearest())
        Py_RETURN_NONE;
    PyObject *result = by_plan(plan, a, b, out, -1, threads);
    return result ? Py_BuildValue("Nn", result, (Py_ssize_t)(8 * ntt_rows_size(plan))) : NULL;
}
