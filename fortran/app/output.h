/* Output that reports every failure, which Fortran's does not, and replaces a file only with a
 * complete one. Each system has its own file; output.f90 has the Fortran interfaces. Functions
 * return 0 or an errno value. */
#ifndef PROLQUAD_OUTPUT_H
#define PROLQUAD_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>

void prolquad_prepare(void);
int prolquad_open(const char *path);
int prolquad_check_space(double bytes);
int prolquad_write(const char *bytes, size_t count);
int prolquad_close(void);

/* Whether an error only means that the reader of standard output has seen enough. */
bool prolquad_reader_left(int error);

/* Whether output is going to the temporary folder, which an error would then be about. */
bool prolquad_temporary_is_elsewhere(void);

/* From overwrite.c: copies the temporary file into an open one that cannot be replaced. */
int prolquad_overwrite(int file, int temporary);

#endif
