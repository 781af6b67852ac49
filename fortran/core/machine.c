/* Whether an allocation fits in memory; the interface is in system.f90. */
#include <stdbool.h>

#include "platform/platform.h"

/* Below this, reading the limits would cost a noticeable part of using the memory. */
static const double ALWAYS_FITS = 2e8;

bool prolate_fits_in_memory(double bytes) {
    return bytes <= ALWAYS_FITS || bytes <= prolate_available_memory("");
}
