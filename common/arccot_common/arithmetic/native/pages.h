/* Memory for long numbers and workspaces. Python.h must come first. */
#ifndef PAGES_H
#define PAGES_H

#include "system.h"

enum { LINE = 64 };

static inline void *aligned(void *start) { return (char *)start + -(uintptr_t)start % LINE; }

/* Use what `aligned` makes of the result, and give the result to `deallocate`, never to `free`.
 * Only `allocate` needs the GIL. */
void *allocate(size_t bytes);
void deallocate(void *start);

#endif
