/* What each system supplies, from the file that bears its name. */
#ifndef PROLATE_PLATFORM_H
#define PROLATE_PLATFORM_H

/* The bytes that this process can still fill. `root` goes before each system file's path: it is
 * empty, except in tests. */
double prolate_available_memory(const char *root);

/* The size, from 1 to `wanted`, of a team that can start. If that was in doubt, `start` has been
 * called with the size, to claim the threads at once. */
int prolate_startable_team(int wanted, void (*start)(int));

#endif
