#ifndef _WIN32
#define _GNU_SOURCE      /* dladdr and mkostemp */
#define _DARWIN_C_SOURCE /* the same on macOS */
#define _FILE_OFFSET_BITS 64
#endif
#include "system.h"

#ifndef _WIN32
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron()) /* A library cannot link to the variable itself. */
#else
extern char **environ;
#endif

FILE *system_private_file(void) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%s/chordscribe-XXXXXX", folder && *folder ? folder : "/tmp");
    int created = mkostemp(path, O_CLOEXEC);
    if (created < 0) return NULL;
    unlink(path); /* Nameless from now on, so not even a crash leaves it behind. */
    /* If the host has closed a standard stream, ours must not sit in its place. */
    int descriptor = fcntl(created, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(created);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
    if (!file && descriptor >= 0) close(descriptor);
    return file;
}

FILE *system_open_beside_library(const char *name) {
    static const char anchor = 0;
    Dl_info library;
    if (!dladdr(&anchor, &library) || !library.dli_fname) return NULL;
    const char *slash = strrchr(library.dli_fname, '/');
    if (!slash) return NULL;
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%.*s/%s", (int)(slash - library.dli_fname), library.dli_fname, name);
    return fopen(path, "rb");
}

static int spawn(pid_t *child, const char *const argv[], FILE *const streams[3]) {
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error) return error;
    for (int i = 0; !error && i < 3; i++)
        error = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    if (!error) error = posix_spawnp(child, argv[0], &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

bool system_run(const char *const argv[], FILE *const streams[3], char *outcome, size_t size) {
    pid_t child;
    int error = spawn(&child, argv, streams);
    if (error) {
        snprintf(outcome, size, "%s", strerror(error));
        return false;
    }
    int status = 0; /* It stays so in a host that reaps all children itself. */
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    if (WIFSIGNALED(status))
        snprintf(outcome, size, "signal %d", WTERMSIG(status));
    else
        snprintf(outcome, size, "exit status %d", WEXITSTATUS(status));
    return true;
}
#endif
