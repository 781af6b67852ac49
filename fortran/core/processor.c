/* Which vector instructions the library may use; the interface is in system.f90. */
#include <stdlib.h>
#include <string.h>

enum { BASELINE, AVX2, AVX512 };

/* Set once, as the library loads. A call before that gets the baseline, and the same bits. */
static int level = BASELINE;

#ifdef __x86_64__
/* PROLATE_KERNEL can lower the level, so that every kernel can be tested on one machine. */
__attribute__((constructor)) static void choose_level(void) {
    const char *cap = getenv("PROLATE_KERNEL");
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return;
    if (cap && !strcmp(cap, "baseline")) return;
    level = __builtin_cpu_supports("avx512f") && !(cap && !strcmp(cap, "avx2")) ? AVX512 : AVX2;
}
#endif

int prolate_vector_level(void) { return level; }
