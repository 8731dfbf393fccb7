/* Memory for long numbers and workspaces. Python.h must come first. */
#ifndef PAGES_H
#define PAGES_H

#include "system.h"

enum { HUGE_PAGE = 2 << 20, LINE = 64 };
enum { SMALL_PAGE = 4096, MAPPED_AT = 16 }; /* where glibc puts a block that it will not keep */

static inline int is_mapped(void *start) { return (uintptr_t)start % SMALL_PAGE == MAPPED_AT; }

/* Memory that is mapped afresh for each product comes five times quicker in huge pages. Memory that
 * the allocator keeps is better without: a virtual machine gives idle huge pages back to its host,
 * and takes up to ten times as long to fetch one again as to find small ones. */
static inline void prefer_huge_pages(void *start, size_t bytes) {
    const size_t skipped = -(uintptr_t)start % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE && is_mapped(start))
        ask_for_huge_pages((char *)start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE);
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

/* The floating-point transform's workspace waits for the next product, if the allocator would give
 * it back to the system, as it does where memory is scarce. These need the GIL. */
typedef struct {
    void *start; /* as from `allocate` */
    size_t bytes;
} Workspace;

Workspace workspace_borrow(size_t bytes);
void workspace_return(Workspace workspace);
void workspace_release(void);

#endif
