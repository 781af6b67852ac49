/* What linux.c reads for linux_threads.c. */
#ifndef PROLATE_LINUX_H
#define PROLATE_LINUX_H

#include "platform.h"

/* The lowest limit on processes and threads among this process's control groups, or infinity. */
double prolate_task_limit(const char *root);

#endif
