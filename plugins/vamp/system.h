/* All that differs between operating systems. Text is UTF-8, or the file system's own bytes. */
#ifndef CHORDSCRIBE_VAMP_SYSTEM_H
#define CHORDSCRIBE_VAMP_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum { PATH_BYTES = 4096 };

/* A file that only this user can open, and that is gone once closed. NULL with errno set. */
FILE *system_private_file(void);

/* Open for reading a file in the folder that holds this library, or return NULL. */
FILE *system_open_beside_library(const char *name);

/* Run `argv` without a shell on the given standard streams, and wait for it. A bare program name
 * is looked up in PATH; the other arguments must need no quoting. Returns whether it started.
 * `outcome` receives how it ended, or why it did not start. */
bool system_run(const char *const argv[], FILE *const streams[3], char *outcome, size_t size);

#endif
