/* How the Python extension has long loops notice Ctrl-C. It is no part of the C interface. */
#ifndef PROLATE_INTERRUPT_POLL_H
#define PROLATE_INTERRUPT_POLL_H

#include <stdbool.h>

typedef bool prolate_poll(void);

/* Sets the calling thread's poll. With none, as at first, a signal is left to act by itself. */
void prolate_set_poll(prolate_poll *poll);

#endif
