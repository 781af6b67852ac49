/* macOS, and any other Unix that is not Linux. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include <math.h>
#include <unistd.h>

#include "platform.h"

/* macOS compresses and swaps to make room, so all of the memory counts. */
double prolate_available_memory(const char *root) {
    (void)root;
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}

/* On macOS, ulimit does not restrict threads. */
int prolate_startable_team(int wanted, void (*start)(int)) {
    (void)start;
    return wanted;
}
