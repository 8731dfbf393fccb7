/* Memory for long numbers and workspaces. Python.h must come first. */
#ifndef PAGES_H
#define PAGES_H

#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, LINE = 64 };

/* Fresh memory comes five times quicker in huge pages, which many systems give only on request. */
static inline void prefer_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t skipped = -(uintptr_t)start % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE)
        madvise((char *)start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

static inline void *aligned(void *start) { return (char *)start + -(uintptr_t)start % LINE; }

/* Use what `aligned` makes of the result, and free the result. */
static inline void *allocate(size_t bytes) {
    void *start = malloc(bytes + LINE);
    if (!start)
        return PyErr_NoMemory();
    prefer_huge_pages(start, bytes);
    return start;
}

#endif
