/* Copies a finished temporary file into a file that must keep its identity. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#define _FILE_OFFSET_BITS 64
#include <errno.h>
#include <unistd.h>

#include "output.h"

#ifdef _WIN32
#define fsync _commit
#endif

static int copy_range(int file, int temporary, off_t start, off_t end) {
    static char buffer[1 << 18];
    while (start < end) {
        unsigned count = end - start < (off_t)sizeof buffer ? end - start : (off_t)sizeof buffer;
        if (lseek(temporary, start, SEEK_SET) < 0 || lseek(file, start, SEEK_SET) < 0) return errno;
        ssize_t length = read(temporary, buffer, count);
        if (length > 0) length = write(file, buffer, (unsigned)length);
        if (length <= 0) return length ? errno : EIO;
        start += length;
    }
    return fsync(file) && errno != EINVAL ? errno : 0;
}

int prolquad_overwrite(int file, int temporary) {
    off_t old_size = lseek(file, 0, SEEK_END), new_size = lseek(temporary, 0, SEEK_END);
    if (old_size < 0 || new_size < 0) return errno;
    /* What lies past the old end goes first, so that a full disk shows before anything is lost. */
    int error = copy_range(file, temporary, old_size, new_size);
    if (error) {
        (void)!ftruncate(file, old_size);
        return error;
    }
    error = copy_range(file, temporary, 0, old_size < new_size ? old_size : new_size);
    if (!error && new_size < old_size && ftruncate(file, new_size)) return errno;
    return error;
}
