/* Arithmetic on whole columns of natural numbers, with no Python object for any of them. */
#include "module.h"

#include "fft/product.h"
#include "strict.h"

/* `count` numbers of `size` limbs, `step` limbs apart. */
typedef struct {
    const uint64_t *limbs;
    size_t size, step, count;
} Column;

/* A new column's bytes. Python's own `bytes` would not be in the heap of pages.c. */
typedef struct {
    PyObject_VAR_HEAD
    uint64_t limbs[];
} Bytes;

static PyTypeObject *bytes_type;

static Py_ssize_t bytes_length(PyObject *bytes) { return Py_SIZE(bytes); }

static int bytes_view(PyObject *bytes, Py_buffer *view, int flags) {
    return PyBuffer_FillInfo(view, bytes, ((Bytes *)bytes)->limbs, Py_SIZE(bytes), 1, flags);
}

static void bytes_free(PyObject *bytes) {
    deallocate(bytes);
    Py_DECREF((PyObject *)bytes_type);
}

int columns_init(void) {
    PyType_Slot slots[] = {{Py_sq_length, bytes_length}, {Py_bf_getbuffer, bytes_view},
                           {Py_tp_dealloc, bytes_free}, {0, NULL}};
    PyType_Spec spec = {"_kernel.Bytes", sizeof(Bytes), 1, Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    return (bytes_type = (PyTypeObject *)PyType_FromSpec(&spec)) != NULL;
}

/* From bytes, and the size, start, step and count. The caller's arguments keep the bytes alive. */
static int read_column(PyObject *object, void *result) {
    const uint64_t *limbs;
    Py_ssize_t bytes, size, start, step, count;
    if (!PyArg_Parse(object, "(y#nnnn)", &limbs, &bytes, &size, &start, &step, &count))
        return 0;
    if (size < 1 || start < 0 || step < 0 || count < 1 ||
        (__int128)step * (count - 1) + start + size > bytes / 8) {
        PyErr_SetString(PyExc_ValueError, "a column must have numbers, all within its bytes");
        return 0;
    }
    *(Column *)result = (Column){limbs + start, (size_t)size, (size_t)step, (size_t)count};
    return 1;
}

static Factor number_at(Column column, size_t i) {
    const uint64_t *limbs = column.limbs + i * column.step;
    size_t size = column.size;
    while (size > 1 && !limbs[size - 1])
        size--;
    return (Factor){limbs, size, 64 * size - (size_t)__builtin_clzll(limbs[size - 1] | 1), NULL};
}

static size_t longest_bits(Column column) {
    size_t bits = 0;
    for (size_t i = 0; i < column.count; i++)
        bits = most(bits, number_at(column, i).bits);
    return bits;
}

/* Bytes for a new column, or NULL with an exception. */
static PyObject *new_column(Slots *slots, size_t count, size_t size) {
    const int fits = size <= PY_SSIZE_T_MAX / 8 / count;
    Bytes *bytes = fits ? allocate(sizeof *bytes + 8 * count * size) : PyErr_NoMemory();
    if (bytes)
        PyObject_InitVar(&bytes->ob_base, bytes_type, (Py_ssize_t)(8 * count * size));
    *slots = (Slots){bytes ? bytes->limbs : NULL, count, size};
    return (PyObject *)bytes;
}

/* As many of the limbs as fit the slot, and then zeros. */
static void fill_slot(Slots slots, size_t i, const uint64_t *limbs, size_t size) {
    uint64_t *slot = slots.limbs + i * slots.size;
    size = least(size, slots.size);
    if (slot != limbs)
        memcpy(slot, limbs, 8 * size);
    memset(slot + size, 0, 8 * (slots.size - size));
}

PyObject *kernel_pack(PyObject *Py_UNUSED(module), PyObject *list) {
    const size_t count = PyList_Check(list) ? (size_t)PyList_Size(list) : 0;
    size_t size = 1, read = 0;
    for (const Integer *x; read < count; read++, size = most(size, limb_count(x)))
        if (!(x = as_integer(PyList_GetItem(list, (Py_ssize_t)read))) || x->size < 0)
            break;
    if (!count || read < count)
        Py_RETURN_NONE;
    Slots slots;
    PyObject *bytes = new_column(&slots, count, size);
    for (size_t i = 0; bytes && i < count; i++) {
        const Integer *x = as_integer(PyList_GetItem(list, (Py_ssize_t)i));
        fill_slot(slots, i, x->limbs, limb_count(x));
    }
    return bytes;
}

PyObject *kernel_unpack(PyObject *Py_UNUSED(module), PyObject *object) {
    Column column;
    PyObject *list = read_column(object, &column) ? PyList_New(0) : NULL;
    for (size_t i = 0; list && i < column.count; i++) {
        PyObject *number = integer_from(column.limbs + i * column.step, column.size);
        if (!number || PyList_Append(list, number))
            Py_CLEAR(list);
        Py_XDECREF(number);
    }
    return list;
}

/* A product is made in its slot, and runs over into those that follow, if there are enough. */
static int multiply_into(Slots slots, size_t i, const Cut *cut, const Factor x[2], uint64_t *spare,
                         char *workspace) {
    const size_t size = cut_limbs(cut) + excess_limbs(cut, x);
    uint64_t *out = size <= (slots.count - i) * slots.size ? slots.limbs + i * slots.size : spare;
    if (!whole_product(out, cut, x, workspace))
        return 0;
    fill_slot(slots, i, out, size);
    return 1;
}

/* By the first cut where its bound holds, and else by the second, which suits any factors. A
 * column that repeats one number is transformed once, into `kept`. */
static int multiply_columns(Slots slots, Column a, Column b, const Cut cuts[2], uint64_t *spare,
                            char *kept, char *workspace) {
    Transform shared = {cuts[0], {kept, 1}, 0};
    if (!b.step) {
        const Factor x = number_at(b, 0);
        shared.norm = routines->fft_cut(kept, cuts, x.limbs, x.size);
        routines->fft_forward(kept, cuts);
    }
    for (size_t i = 0; i < slots.count; i++) {
        Factor x[2] = {number_at(a, i), number_at(b, i)};
        x[1].prepared = b.step ? NULL : &shared;
        if (!multiply_into(slots, i, &cuts[0], x, spare, workspace) &&
            !multiply_into(slots, i, &cuts[1], x, spare, workspace))
            return 0;
    }
    return 1;
}

PyObject *kernel_products(PyObject *Py_UNUSED(module), PyObject *args) {
    Column a, b;
    Py_ssize_t limit, low = PY_SSIZE_T_MAX;
    if (!PyArg_ParseTuple(args, "O&O&n|n", read_column, &a, read_column, &b, &limit, &low))
        return NULL;
    if (a.count != b.count || low < 1)
        return PyErr_Format(PyExc_ValueError, "the columns differ in length, or no limb is wanted");
    a.size = least(a.size, (size_t)low), b.size = least(b.size, (size_t)low);
    const size_t a_bits = longest_bits(a), b_bits = longest_bits(b);
    const Cut cuts[2] = {first_choice(a_bits, b_bits, WHOLE), safe_choice(a_bits, b_bits, WHOLE)};
    if (a_bits + b_bits > (size_t)limit || !cuts[1].width || !rounds_to_nearest())
        Py_RETURN_NONE;
    if (!routines->fft_reserve(Py_MAX(cuts[0].levels, cuts[1].levels)))
        return PyErr_NoMemory();
    Slots slots;
    const size_t room = most(cut_bytes(&cuts[0]), cut_bytes(&cuts[1]));
    PyObject *bytes = new_column(&slots, a.count, least((a_bits + b_bits + 63) / 64, (size_t)low));
    void *memory = bytes ? allocate(4 * room) : NULL; /* a product has under half as many bytes */
    if (!memory) {
        Py_XDECREF(bytes);
        return NULL;
    }
    char *at = aligned(memory);
    PyThreadState *thread = PyEval_SaveThread();
    const int exact = multiply_columns(slots, a, b, cuts, (void *)at, at + room, at + 2 * room);
    deallocate(memory);
    PyEval_RestoreThread(thread);
    if (exact)
        return bytes;
    Py_DECREF(bytes);
    Py_RETURN_NONE;
}

/* to = x 2^places, in `size` limbs that hold it with one to spare. */
static void shift_into(uint64_t *restrict to, size_t size, Factor x, size_t places) {
    const size_t zeros = places / 64, bits = places % 64;
    memset(to, 0, 8 * zeros), to += zeros;
    to[0] = x.limbs[0] << bits;
    for (size_t i = 1; i < x.size; i++)
        to[i] = x.limbs[i] << bits | x.limbs[i - 1] >> 1 >> (63 - bits);
    to[x.size] = x.limbs[x.size - 1] >> 1 >> (63 - bits);
    memset(to + x.size + 1, 0, 8 * (size - zeros - x.size - 1));
}

PyObject *kernel_sums(PyObject *Py_UNUSED(module), PyObject *args) {
    Column a, b;
    int a_places, b_places, subtract;
    if (!PyArg_ParseTuple(args, "O&iO&ip", read_column, &a, &a_places, read_column, &b, &b_places,
                          &subtract))
        return NULL;
    if (a.count != b.count || a_places < 0 || b_places < 0)
        return PyErr_Format(PyExc_ValueError, "the columns differ in length, or a shift is down");
    const size_t size = 2 + most((longest_bits(a) - 1) / 64 + (size_t)a_places / 64,
                                 (longest_bits(b) - 1) / 64 + (size_t)b_places / 64);
    Slots slots;
    PyObject *bytes = new_column(&slots, a.count, size);
    uint64_t *shifted = bytes ? allocate(8 * size) : NULL;
    for (size_t i = 0; shifted && i < a.count; i++) {
        Factor x = number_at(a, i), y = number_at(b, i);
        uint64_t *to = slots.limbs + i * size;
        if (a_places)
            shift_into(to, size, x, (size_t)a_places);
        else
            fill_slot(slots, i, x.limbs, x.size);
        if (b_places) {
            shift_into(shifted, size, y, (size_t)b_places);
            y.limbs = shifted, y.size += (size_t)b_places / 64 + 1;
        }
        if (subtract)
            carry_into(to + y.size, size - y.size, -(int64_t)subtract_limbs(to, y.limbs, y.size));
        else
            carry_into(to + y.size, size - y.size, (int64_t)add_limbs(to, y.limbs, y.size));
    }
    if (!shifted)
        Py_CLEAR(bytes);
    deallocate(shifted);
    return bytes;
}

PyObject *kernel_tabulate(PyObject *Py_UNUSED(module), PyObject *args) {
    Column known;
    int bits, count;
    if (!PyArg_ParseTuple(args, "O&ii", read_column, &known, &bits, &count))
        return NULL;
    if (bits < 0 || count < 0 || (size_t)count < known.count)
        return PyErr_Format(PyExc_ValueError, "tabulate needs a bound, and cannot drop values");
    Slots slots;
    PyObject *bytes = new_column(&slots, (size_t)count, ((size_t)bits + 63) / 64 + 1);
    void *table = bytes ? allocate(routines->table_bytes(known.count, slots.size)) : NULL;
    for (size_t i = 0; table && i < known.count; i++)
        fill_slot(slots, i, known.limbs + i * known.step, least(known.size, slots.size - 1));
    if (table)
        routines->tabulate(aligned(table), slots, known.count);
    else
        Py_CLEAR(bytes);
    deallocate(table);
    return bytes;
}
