/* Linux: the limits in /proc and in control groups, which Slurm, systemd and containers set.
 * Paths are kept off the stack, which may be a small thread's. */
#define _GNU_SOURCE
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "linux.h"

/* Version 1 writes "no limit" as nearly 2^63. Usage is then not read, which is slow. */
static const double NO_LIMIT = 0x1p62;

static FILE *open_in(const char *folder, const char *name) {
    char *path;
    if (asprintf(&path, "%s/%s", folder, name) < 0) return NULL;
    FILE *file = fopen(path, "re");
    free(path);
    return file;
}

/* The number that `format` finds in a file. There is none where a limit reads "max". */
static double number_in(const char *folder, const char *name, const char *format, double none) {
    FILE *file = open_in(folder, name);
    if (!file) return none;
    char line[128];
    unsigned long long value;
    bool found = false;
    while (!found && fgets(line, sizeof line, file)) found = sscanf(line, format, &value) == 1;
    fclose(file);
    return found ? (double)value : none;
}

static bool is_listed(const char *word, char *list) {
    while (list)
        if (!strcmp(strsep(&list, ","), word)) return true;
    return false;
}

/* This process's group, to be freed. A controller is in version 2 unless version 1 has it. */
static char *own_group(const char *root, const char *controller, bool *in_version_1) {
    FILE *file = open_in(root, "proc/self/cgroup");
    char *line = NULL, *group = NULL;
    size_t size = 0;
    *in_version_1 = false;
    if (!file) return NULL;
    while (!*in_version_1 && getline(&line, &size, file) > 0) {
        char *rest = line, *hierarchy = strsep(&rest, ":"), *controllers = strsep(&rest, ":");
        if (!rest) continue;
        *in_version_1 = is_listed(controller, controllers);
        if (!*in_version_1 && strcmp(hierarchy, "0")) continue;
        free(group);
        group = strdup(strsep(&rest, "\n"));
    }
    free(line);
    fclose(file);
    return group;
}

/* Takes the next field from a line of mountinfo, where a space is written \040. */
static char *next_field(char **rest) {
    char *field = strsep(rest, " \n"), *to = field;
    if (!field) return "";
    for (const char *from = field; *from; from++) {
        unsigned code;
        int length;
        bool escaped = sscanf(from, "\\%3o%n", &code, &length) == 1;
        *to++ = escaped ? (char)code : *from;
        if (escaped) from += length - 1;
    }
    *to = '\0';
    return field;
}

/* The rest of a group's path, if the group is `top` or lies below it. */
static const char *path_below(const char *top, const char *group) {
    size_t length = strcmp(top, "/") ? strlen(top) : 0;
    if (strncmp(group, top, length)) return NULL;
    group += length;
    return (*group == '/' || !*group) && strncmp(group, "/../", 4) ? group : NULL;
}

/* The least `measure` of this process's group, and of each ancestor that a mount shows. */
static double least_over_groups(const char *root, const char *controller,
                                double measure(const char *folder)) {
    double least = INFINITY;
    bool in_version_1;
    char *group = own_group(root, controller, &in_version_1), *line = NULL;
    size_t size = 0;
    FILE *mounts = group ? open_in(root, "proc/self/mountinfo") : NULL;
    while (mounts && getline(&line, &size, mounts) > 0) {
        /* 36 32 0:33 TOP MOUNT rw,relatime - cgroup SOURCE OPTIONS */
        char *head = line, *tail = strstr(line, in_version_1 ? " - cgroup " : " - cgroup2 ");
        if (!tail) continue;
        *tail++ = '\0';
        for (int skipped = 0; skipped < 3; skipped++) next_field(&head), next_field(&tail);
        if (in_version_1 && !is_listed(controller, strsep(&tail, "\n"))) continue;
        const char *below = path_below(next_field(&head), group), *mount = next_field(&head);
        char *folder;
        if (!below || asprintf(&folder, "%s%s%s", root, mount, below) < 0) continue;
        char *levels = folder + strlen(root) + strlen(mount);
        least = fmin(least, measure(folder));
        for (char *slash; (slash = strrchr(levels, '/'));) {
            *slash = '\0';
            least = fmin(least, measure(folder));
        }
        free(folder);
    }
    if (mounts) fclose(mounts);
    free(line);
    free(group);
    return least;
}

/* A group's usage includes cached files, which give way, so only the rest is taken off. */
static double memory_left(const char *folder) {
    double limit = number_in(folder, "memory.max", "%llu", INFINITY);
    if (limit < NO_LIMIT)
        return limit - number_in(folder, "memory.stat", "anon %llu", 0) -
               number_in(folder, "memory.stat", "shmem %llu", 0);
    limit = number_in(folder, "memory.limit_in_bytes", "%llu", INFINITY);
    if (limit < NO_LIMIT)
        return limit - number_in(folder, "memory.stat", "total_rss %llu", 0) -
               number_in(folder, "memory.stat", "total_shmem %llu", 0);
    return INFINITY;
}

static double most_tasks(const char *folder) {
    return number_in(folder, "pids.max", "%llu", INFINITY);
}

double prolate_available_memory(const char *root) {
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * number_in(root, "proc/meminfo", "MemAvailable: %llu", INFINITY));
    bytes = fmin(bytes, number_in(root, "proc/self/limits", "Max address space %llu", INFINITY));
    return fmin(bytes, least_over_groups(root, "memory", memory_left));
}

double prolate_task_limit(const char *root) { return least_over_groups(root, "pids", most_tasks); }
