/* Windows. */
#define WIN32_LEAN_AND_MEAN
#include <math.h>
#include <windows.h>

#include "platform.h"

/* What is free, and can also be committed. */
double prolate_available_memory(const char *root) {
    (void)root;
    MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
    if (!GlobalMemoryStatusEx(&memory)) return INFINITY;
    return fmin((double)memory.ullAvailPhys, (double)memory.ullAvailPageFile);
}

/* Windows sets no limit on a process's threads. */
int prolate_startable_team(int wanted, void (*start)(int)) {
    (void)start;
    return wanted;
}
