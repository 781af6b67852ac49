/* Whether the caller wants to stop; the interface is in system.f90. */
#include "interrupt_poll.h"

#include <stddef.h>

static _Thread_local prolate_poll *current;

void prolate_set_poll(prolate_poll *poll) { current = poll; }

bool prolate_interrupt_requested(void) {
    prolate_poll *poll = current;
    if (!poll) return false;
    /* A signal handler may call the library in its turn. */
    current = NULL;
    bool requested = poll();
    current = poll;
    return requested;
}
