/* output.h for Linux and macOS. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include "output.h"

enum { MAX_LINKS = 40 }; /* as many as Linux follows */

/* A regular file is written as a temporary file. Once whole, that is renamed if it can stand in
 * for the old file, and is otherwise copied into it. One that is to be copied has no name. */
static int descriptor = STDOUT_FILENO;
static char target[PATH_MAX], temporary[PATH_MAX];
static bool has_temporary, elsewhere;
static volatile sig_atomic_t temporary_has_name, copying, postponed_signal;

static void unlink_temporary(void) {
    if (temporary_has_name) unlink(temporary);
    temporary_has_name = false;
}

/* A copy that has begun must end first. Blocking signals would only stop them in one thread. */
static void unlink_and_die(int number) {
    postponed_signal = number;
    if (copying) return;
    unlink_temporary();
    signal(number, SIG_DFL);
    raise(number);
}

/* The descriptor that a path such as /dev/fd/3 stands for, or -1. */
static int named_descriptor(const char *path) {
    int number;
    char extra;
    if (sscanf(path, "/dev/fd/%9d%c", &number, &extra) == 1) return number;
    if (sscanf(path, "/proc/self/fd/%9d%c", &number, &extra) == 1) return number;
    return -1;
}

/* Replaces the last part of a path by `name`, or the whole path if `name` is absolute. */
static int move_beside(char path[PATH_MAX], const char *name) {
    const char *slash = strrchr(path, '/');
    size_t kept = slash && name[0] != '/' ? (size_t)(slash - path) + 1 : 0;
    if (kept + strlen(name) >= PATH_MAX) return ENAMETOOLONG;
    strcpy(path + kept, name);
    return 0;
}

/* Unlike realpath, this follows a link to a file that does not exist yet. */
static int find_target(const char *path) {
    int error = move_beside(target, path);
    for (int links = 0; !error && named_descriptor(target) < 0; links++) {
        char link[PATH_MAX];
        ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) break;
        link[length] = '\0';
        error = links < MAX_LINKS ? move_beside(target, link) : ELOOP;
    }
    return error;
}

static int make_temporary_beside(const char *path) {
    temporary[0] = '\0';
    int error = move_beside(temporary, path);
    if (error || (error = move_beside(temporary, ".prolquad-XXXXXX"))) return error;
    if ((descriptor = mkstemp(temporary)) < 0) return errno;
    has_temporary = true;
    temporary_has_name = true;
    return 0;
}

static int make_temporary_elsewhere(void) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX + 1];
    snprintf(path, sizeof path, "%s/", folder && *folder ? folder : "/tmp");
    elsewhere = true;
    return make_temporary_beside(path);
}

static bool has_access_list(const char *path) {
#ifdef __linux__
    return getxattr(path, "system.posix_acl_access", NULL, 0) > 0;
#else
    (void)path;
    return false;
#endif
}

/* Gives the temporary file the old one's owner and mode. True if nothing then tells them apart. */
static bool stands_in_for(const struct stat *old) {
    return old->st_nlink == 1 && !has_access_list(target) && !has_access_list(temporary) &&
           !fchown(descriptor, old->st_uid, old->st_gid) &&
           !fchmod(descriptor, old->st_mode & 07777);
}

static int start_temporary(const struct stat *old) {
    const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    const struct sigaction action = {.sa_handler = unlink_and_die, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction inherited;
        sigaction(fatal[i], NULL, &inherited);
        if (inherited.sa_handler != SIG_IGN) sigaction(fatal[i], &action, NULL);
    }
    atexit(unlink_temporary);

    int error = make_temporary_beside(target);
    if (old) {
        if (error) error = make_temporary_elsewhere();
        if (!error && (elsewhere || !stands_in_for(old))) unlink_temporary();
    } else if (!error) {
        mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor, 0666 & ~mask); /* some file systems have no modes */
    }
    return error;
}

void prolquad_prepare(void) {
    /* A closed pipe and a limit on file size then come back from write as errors. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

int prolquad_open(const char *path) {
    if (!strcmp(path, "-")) return 0;

    int error = find_target(path);
    if (error) return error;
    if ((descriptor = named_descriptor(target)) >= 0) return 0;

    struct stat old;
    if (stat(path, &old)) return errno == ENOENT ? start_temporary(NULL) : errno;
    if (S_ISREG(old.st_mode)) return access(path, W_OK) ? errno : start_temporary(&old);
    return (descriptor = open(path, O_WRONLY)) < 0 ? errno : 0;
}

int prolquad_check_space(double bytes) {
    struct statvfs disk;
    if (!has_temporary || fstatvfs(descriptor, &disk) || disk.f_blocks == 0) return 0;
    return bytes > (double)disk.f_bavail * (double)disk.f_frsize ? ENOSPC : 0;
}

int prolquad_write(const char *bytes, size_t count) {
    while (count > 0) {
        ssize_t written = write(descriptor, bytes, count);
        if (written >= 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static int copy_temporary(void) {
    elsewhere = false;
    int file = open(target, O_WRONLY);
    if (file < 0) return errno;
    copying = true;
    int error = prolquad_overwrite(file, descriptor);
    if (close(file) && !error) error = errno;
    copying = false;
    if (postponed_signal) unlink_and_die(postponed_signal);
    return error;
}

int prolquad_close(void) {
    if (!has_temporary) return descriptor != STDERR_FILENO && close(descriptor) ? errno : 0;
    if (!temporary_has_name) return copy_temporary();
    if (fsync(descriptor) && errno != EINVAL) return errno;
    if (rename(temporary, target)) {
        /* A file that is mounted by itself, as in a container, cannot be replaced. */
        int error = errno;
        return access(target, W_OK) ? error : copy_temporary();
    }
    temporary_has_name = false;
    return 0;
}

bool prolquad_reader_left(int error) { return error == EPIPE && descriptor == STDOUT_FILENO; }

bool prolquad_temporary_is_elsewhere(void) { return elsewhere; }
