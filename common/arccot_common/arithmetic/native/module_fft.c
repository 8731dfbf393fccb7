/* `prepare`, `multiply` and `wrapped`: from Python's arguments to a cut that is exact for them. */
#include "module.h"

#include "fft/product.h"
#include "strict.h"

enum { SHORTEST_FACTOR = 2500 };   /* bits; below this GMP is quicker */
enum { UNLOCKED_BYTES = 1 << 18 }; /* from here a transform is long enough to release the GIL */

static void free_prepared(PyObject *capsule) {
    deallocate(PyCapsule_GetPointer(capsule, "prepared"));
}

PyObject *kernel_prepare(PyObject *Py_UNUSED(module), PyObject *args) {
    Integer *x;
    Py_ssize_t partner, wrap = -1;
    if (!PyArg_ParseTuple(args, "O!n|n", mpz_type, &x, &partner, &wrap))
        return NULL;
    if (Py_MIN((Py_ssize_t)bit_count(x), partner) < SHORTEST_FACTOR || !rounds_to_nearest())
        Py_RETURN_NONE;
    const Cut cut = first_choice(bit_count(x), (size_t)partner, (size_t)wrap);
    if (!cut.width)
        Py_RETURN_NONE;
    Transform *t = allocate(sizeof *t + cut_bytes(&cut)); /* its values follow it */
    PyObject *result = NULL;
    if (t && routines->fft_reserve(cut.levels)) {
        *t = (Transform){cut, {aligned(t + 1), 1}, 0};
        t->norm = routines->fft_cut(t->operand.values, &cut, x->limbs, limb_count(x));
        routines->fft_forward(t->operand.values, &cut);
        result = PyCapsule_New(t, "prepared", free_prepared);
    }
    if (!result)
        deallocate(t);
    return result ? result : PyErr_NoMemory();
}

typedef struct {
    Integer *numbers[2];
    Factor x[2];
} Factors;

/* Each is an mpz, or a pair of one and what `prepare` made of it. Returns 0 for anything else. */
static int read_factors(PyObject *const objects[2], Factors *f) {
    for (int i = 0; i < 2; i++) {
        Integer *number = as_integer(objects[i]);
        const Transform *prepared = NULL;
        if (!number && PyTuple_Check(objects[i]) && Py_SIZE(objects[i]) == 2) {
            number = as_integer(PyTuple_GetItem(objects[i], 0));
            PyObject *capsule = PyTuple_GetItem(objects[i], 1);
            if (PyCapsule_IsValid(capsule, "prepared"))
                prepared = PyCapsule_GetPointer(capsule, "prepared");
        }
        if (!(f->numbers[i] = number))
            return 0;
        f->x[i] = (Factor){number->limbs, limb_count(number), bit_count(number), prepared};
    }
    return 1;
}

/* None if a bound fails. */
static PyObject *by_cut(const Cut *cut, const Factors *f, size_t wrap) {
    const size_t excess = wrap == WHOLE ? excess_limbs(cut, f->x) : 0;
    if (!routines->fft_reserve(cut->levels))
        return PyErr_NoMemory();
    Integer *out = integer_begin(cut_limbs(cut) + excess);
    void *workspace = out ? allocate(workspace_bytes(cut, f->x)) : NULL;
    if (!workspace) {
        Py_XDECREF((PyObject *)out);
        return NULL;
    }
    PyThreadState *thread = cut_bytes(cut) >= UNLOCKED_BYTES ? PyEval_SaveThread() : NULL;
    const int exact =
        (excess ? whole_product : wrapped_product)(out->limbs, cut, f->x, aligned(workspace));
    if (thread)
        PyEval_RestoreThread(thread);
    deallocate(workspace);
    if (exact)
        return integer_finish_signed(out, (f->numbers[0]->size < 0) != (f->numbers[1]->size < 0));
    Py_DECREF((PyObject *)out);
    Py_RETURN_NONE;
}

/* As prepared; then for pieces like random ones; then in narrower pieces, for any. */
static PyObject *by_any_cut(Cut *cut, const Factors *f, size_t wrap) {
    const size_t a_bits = f->x[0].bits, b_bits = f->x[1].bits;
    const Transform *ready = f->x[0].prepared ? f->x[0].prepared : f->x[1].prepared;
    const size_t needed = least_bits(a_bits, b_bits, wrap);
    for (int attempt = ready && cut_bits(&ready->cut) >= needed ? 0 : 1; attempt < 3; attempt++) {
        *cut = attempt == 0   ? ready->cut
               : attempt == 1 ? first_choice(a_bits, b_bits, wrap)
                              : safe_choice(a_bits, b_bits, wrap);
        if (!cut->width || !rounds_to_nearest())
            break;
        PyObject *result = by_cut(cut, f, wrap);
        if (result != Py_None)
            return result;
        Py_DECREF(result);
    }
    Py_RETURN_NONE;
}

PyObject *kernel_multiply(PyObject *Py_UNUSED(module), PyObject *const *args, Py_ssize_t count) {
    if (count != 3)
        return PyErr_Format(PyExc_TypeError, "multiply takes 3 arguments");
    const size_t limit = PyLong_AsSize_t(args[2]);
    if (PyErr_Occurred())
        return NULL;
    Factors f;
    if (!read_factors(args, &f) || f.x[0].bits + f.x[1].bits > limit)
        Py_RETURN_NONE;
    if (least(f.x[0].bits, f.x[1].bits) < SHORTEST_FACTOR)
        return PyNumber_Multiply((PyObject *)f.numbers[0], (PyObject *)f.numbers[1]);
    Cut cut;
    return by_any_cut(&cut, &f, WHOLE);
}

PyObject *kernel_wrapped(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *objects[2];
    Py_ssize_t wrap, limit;
    if (!PyArg_ParseTuple(args, "OOnn", &objects[0], &objects[1], &wrap, &limit))
        return NULL;
    Factors f;
    if (!read_factors(objects, &f) || wrap < 0 ||
        least(f.x[0].bits, f.x[1].bits) < SHORTEST_FACTOR ||
        least_bits(f.x[0].bits, f.x[1].bits, (size_t)wrap) > (size_t)limit)
        Py_RETURN_NONE;
    Cut cut;
    PyObject *result = by_any_cut(&cut, &f, (size_t)wrap);
    if (!result || result == Py_None)
        return result;
    return Py_BuildValue("Nn", result, (Py_ssize_t)most(cut_bits(&cut), (size_t)wrap));
}
