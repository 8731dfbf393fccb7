/* A heap for large blocks that keeps their pages for the next ones. A C library may give each freed
 * block back to the system, and page faults then take longer than the arithmetic.
 *
 * A block is the first run of units in one region that is free. Idle units go back to the system
 * only when the heap would hold more than `floor`, and an eighth more than was ever in use at once.
 * Blocks that are small, or find no room, or are older than the heap, belong to the usual
 * allocator. GMP calls from any thread without the GIL. Python never unloads this code. */
#include "module.h"

#include <stdatomic.h>

enum { UNIT = 64 << 10, UNITS = 1 << 18 }; /* a unit is whole pages on every system */
enum { UNMAPPED, IDLE, USED };
enum { WORTH_HUGE_PAGES = 32 << 20 };

static struct {
    char *region;
    size_t used, idle, peak, floor, top; /* in units; all from `top` on are unmapped */
    char states[UNITS];
    uint32_t lengths[UNITS]; /* of the block that starts at each unit, or 0 */
} heap;

static atomic_flag busy = ATOMIC_FLAG_INIT;

static void lock(void) {
    while (atomic_flag_test_and_set(&busy))
        thread_yield();
}

static void unlock(void) { atomic_flag_clear(&busy); }

/* From the top, where a block is least likely to go. */
static void trim(size_t most_idle) {
    for (size_t i = heap.top; heap.idle > most_idle; i--) {
        const size_t end = i;
        for (; heap.idle > most_idle && heap.states[i - 1] == IDLE; heap.idle--)
            heap.states[--i] = UNMAPPED;
        if (i < end)
            pages_unmap(heap.region + i * UNIT, (end - i) * UNIT);
    }
}

static void vacate(size_t start, size_t end) {
    for (size_t i = start; i < end; i++)
        if (heap.states[i] == USED)
            heap.states[i] = IDLE, heap.idle++;
    heap.used -= end - start, heap.lengths[start] = 0;
}

/* Returns 0 if the system refuses the pages. */
static int occupy(size_t start, size_t end) {
    for (size_t i = start; i < end; i++)
        if (heap.states[i] == IDLE)
            heap.states[i] = USED, heap.idle--;
    heap.used += end - start;
    heap.peak = most(heap.peak, heap.used), heap.top = most(heap.top, end);
    trim(most(heap.floor, heap.peak + heap.peak / 8) - heap.used);
    for (size_t i = start, next; i < end; i = next + 1) {
        for (next = i; next < end && heap.states[next] == UNMAPPED;)
            next++;
        if (next > i && !pages_map(heap.region + i * UNIT, (next - i) * UNIT))
            return vacate(start, end), 0;
        memset(heap.states + i, USED, next - i);
    }
    heap.lengths[start] = (uint32_t)(end - start);
    return 1;
}

/* A block, or NULL to leave it to the usual allocator. */
static void *take(size_t bytes) {
    if (bytes < UNIT || !heap.region)
        return NULL;
    const size_t length = (bytes - 1) / UNIT + 1;
    size_t start = 0, end = 0;
    lock();
    while (end < UNITS && end - start < length)
        end = heap.lengths[end] ? (start = end + heap.lengths[end]) : end + 1;
    char *block = end - start == length && occupy(start, end) ? heap.region + start * UNIT : NULL;
    if (!block)
        trim(0);
    unlock();
    return block;
}

/* Fresh memory comes five times quicker in huge pages. Smaller blocks are better without: a virtual
 * machine gives idle huge pages back to its host, and is slow to fetch them again. */
static void *take_or(void *(*usual)(size_t), size_t bytes) {
    char *block = take(bytes);
    if ((block || (block = usual(bytes))) && bytes >= WORTH_HUGE_PAGES)
        ask_for_huge_pages(block + -(uintptr_t)block % UNIT, bytes - UNIT);
    return block;
}

/* Others may map what we have not, so an address in the region is not enough. */
static int is_ours(void *block) {
    const size_t start = ((uintptr_t)block - (uintptr_t)heap.region) / UNIT;
    return start < UNITS && heap.lengths[start];
}

static void give_back(void *block) {
    const size_t start = (size_t)((char *)block - heap.region) / UNIT;
    lock();
    vacate(start, start + heap.lengths[start]);
    unlock();
}

void *allocate(size_t bytes) {
    void *block = take_or(malloc, bytes + LINE);
    return block ? block : PyErr_NoMemory();
}

void deallocate(void *start) { (is_ours(start) ? give_back : free)(start); }

/* GMP's three memory functions, in front of those that it had. */
static void *(*usual_allocate)(size_t), *(*usual_reallocate)(void *, size_t, size_t);
static void (*usual_free)(void *, size_t);

static void *gmp_allocate(size_t bytes) { return take_or(usual_allocate, bytes); }

static void gmp_free(void *block, size_t bytes) {
    is_ours(block) ? give_back(block) : usual_free(block, bytes);
}

static void *gmp_reallocate(void *old, size_t old_bytes, size_t bytes) {
    if (bytes < UNIT && !is_ours(old))
        return usual_reallocate(old, old_bytes, bytes);
    void *block = memcpy(gmp_allocate(bytes), old, least(old_bytes, bytes));
    gmp_free(old, old_bytes);
    return block;
}

PyObject *kernel_open_heap(PyObject *Py_UNUSED(module), PyObject *args) {
    unsigned long long getter = 0, setter = 0;
    if (!PyArg_ParseTuple(args, "|KK", &getter, &setter))
        return NULL;
    if (!heap.region && (heap.region = pages_region((size_t)UNITS * UNIT))) {
        around_fork(lock, unlock);
        void (*get)(void *, void *, void *) = (void *)(uintptr_t)getter;
        void (*set)(void *, void *, void *) = (void *)(uintptr_t)setter;
        if (get && set) {
            get(&usual_allocate, &usual_reallocate, &usual_free);
            /* One at a time, so that no thread can get a block that it could not free. */
            set(usual_allocate, usual_reallocate, gmp_free);
            set(usual_allocate, gmp_reallocate, gmp_free);
            set(gmp_allocate, gmp_reallocate, gmp_free);
        }
    }
    Py_RETURN_NONE;
}

PyObject *kernel_keep(PyObject *Py_UNUSED(module), PyObject *number) {
    const size_t bytes = PyLong_AsSize_t(number);
    if (PyErr_Occurred())
        return NULL;
    lock();
    heap.peak = heap.used;
    trim(heap.floor = bytes / UNIT);
    unlock();
    Py_RETURN_NONE;
}
