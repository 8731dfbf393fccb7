#include "integer.h"

#include "pages.h"

static Workspace idle;

Workspace workspace_borrow(size_t bytes) {
    if (idle.bytes < bytes) {
        workspace_release();
        return (Workspace){allocate(bytes), bytes};
    }
    const Workspace lent = idle;
    idle = (Workspace){0};
    return lent;
}

void workspace_return(Workspace workspace) {
    workspace_release(); /* another thread's */
    if (is_mapped(workspace.start))
        idle = workspace;
    else
        free(workspace.start);
}

void workspace_release(void) {
    free(idle.start);
    idle = (Workspace){0};
}
