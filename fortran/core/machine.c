/* Facts about the machine that Fortran cannot ask for; the interfaces are in system.f90. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

/* Below this, reading the limits would cost a noticeable part of using the memory. */
static const double ALWAYS_FITS = 2e8;

/* The smaller of `limit` and `unit` times the number that `format` finds in a file. */
static double lowered(double limit, const char *path, const char *format, double unit) {
    FILE *file = fopen(path, "r");
    if (!file) return limit;
    char line[128];
    unsigned long long value;
    while (fgets(line, sizeof line, file))
        if (sscanf(line, format, &value) == 1 && unit * value < limit) limit = unit * value;
    fclose(file);
    return limit;
}

bool prolate_fits_in_memory(double bytes) {
    if (bytes <= ALWAYS_FITS) return true;
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    limit = lowered(limit, "/proc/meminfo", "MemAvailable: %llu", 1024);
    limit = lowered(limit, "/proc/self/limits", "Max address space %llu", 1);
    limit = lowered(limit, "/sys/fs/cgroup/memory.max", "%llu", 1);
    limit = lowered(limit, "/sys/fs/cgroup/memory/memory.limit_in_bytes", "%llu", 1);
    return bytes <= limit;
}
