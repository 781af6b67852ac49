/* Linux: how many threads can start. libgomp ends the process when one cannot, so near a limit
 * the threads are tried first. */
#define _GNU_SOURCE
#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "linux.h"

enum {
    SPARE_TASKS = 256,     /* more than others start between our count and the team's start */
    SPARE_BYTES = 1 << 22, /* for what libgomp and the team allocate besides their stacks */
    MOST_YIELDS = 100000,  /* a thread that has ended is gone in microseconds, unless traced */
};

/* Constants of the process, found at the first need. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_attr_t like_openmp;
static size_t stack_bytes;
static double group_task_limit;

/* Held during a trial, which would otherwise take the room that another had just found. */
static atomic_flag in_trial = ATOMIC_FLAG_INIT;

/* OpenMP's notation: a number, and B, K (the default), M or G. Anything else gives 0. */
static size_t size_setting(const char *name) {
    const char *text = getenv(name), *units = "bkmg";
    if (!text) return 0;
    char *end;
    size_t number = strtoul(text, &end, 10);
    while (isspace((unsigned char)*end)) end++;
    const char *unit = strchr(units, *end ? tolower((unsigned char)*end) : 'k');
    return unit ? number << 10 * (unit - units) : 0;
}

static void find_constants(void) {
    size_t asked = size_setting("OMP_STACKSIZE");
    if (!asked) asked = size_setting("GOMP_STACKSIZE");
    pthread_attr_init(&like_openmp);
    if (asked) pthread_attr_setstacksize(&like_openmp, asked);
    pthread_attr_getstacksize(&like_openmp, &stack_bytes);
    group_task_limit = prolate_task_limit("");
}

static double limit_on(int resource) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
    return (double)limit.rlim_cur;
}

/* Four quick system calls. No user or group has more tasks than the whole machine. */
static bool is_far_from_limits(int threads) {
    struct sysinfo machine;
    if (isfinite(limit_on(RLIMIT_AS)) || isfinite(limit_on(RLIMIT_DATA))) return false;
    if (sysinfo(&machine) || stack_bytes / machine.mem_unit > machine.totalram / 2) return false;
    return machine.procs + threads + SPARE_TASKS < fmin(limit_on(RLIMIT_NPROC), group_task_limit);
}

struct trial_thread {
    pthread_t handle;
    pthread_mutex_t *gate;
    long id;
};

static void *wait_at_gate(void *argument) {
    struct trial_thread *thread = argument;
    thread->id = syscall(SYS_gettid);
    pthread_mutex_lock(thread->gate);
    pthread_mutex_unlock(thread->gate);
    return NULL;
}

/* A thread still counts against the limits for a moment after it has been joined. */
static bool has_gone(const struct trial_thread *thread) {
    pthread_join(thread->handle, NULL);
    for (int yields = 0; yields < MOST_YIELDS; yields++) {
        if (syscall(SYS_tgkill, getpid(), thread->id, 0)) return true;
        sched_yield();
    }
    return false;
}

/* How many of `count` more threads can live at once. */
static int try_threads(int count) {
    size_t bytes = SPARE_BYTES + (size_t)count * sizeof(struct trial_thread);
    struct trial_thread *threads =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (threads == MAP_FAILED) return 0;

    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    int started = 0, gone = 0;
    pthread_mutex_lock(&gate);
    for (; started < count; started++) {
        struct trial_thread *thread = &threads[started];
        thread->gate = &gate;
        if (pthread_create(&thread->handle, &like_openmp, wait_at_gate, thread)) break;
    }
    pthread_mutex_unlock(&gate);
    for (int i = 0; i < started; i++) gone += has_gone(&threads[i]);
    munmap(threads, bytes);
    return gone;
}

int prolate_startable_team(int wanted, void (*start)(int)) {
    pthread_once(&once, find_constants);
    if (is_far_from_limits(wanted)) return wanted;
    if (atomic_flag_test_and_set(&in_trial)) return 1;
    /* The caller is a member already, so this leaves the program room for one thread more. */
    int team = try_threads(wanted);
    if (team > 1) start(team);
    atomic_flag_clear(&in_trial);
    return team > 1 ? team : 1;
}
