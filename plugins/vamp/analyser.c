#include "analyser.h"

#include <errno.h>
#include <string.h>

#include "system.h"

enum { FLAG_COUNT = 3 + PARAMETER_COUNT, FLAG_BYTES = 64, OUTCOME_BYTES = 128 };

/* Written by `chordscribe vamp install`: the Python that has chordscribe. */
static const char INTERPRETER_FILE[] = "chordscribe.python";

typedef struct {
    char python[PATH_BYTES], flags[FLAG_COUNT][FLAG_BYTES];
    const char *argv[6 + FLAG_COUNT + 1];
} Command;

static bool read_interpreter(char path[PATH_BYTES]) {
    FILE *file = system_open_beside_library(INTERPRETER_FILE);
    if (!file) return false;
    bool found = fgets(path, PATH_BYTES, file) != NULL;
    fclose(file);
    if (found) path[strcspn(path, "\r\n")] = 0;
    return found && *path;
}

static void compose(Command *command, const Job *job) {
    const char **word = command->argv;
    if (read_interpreter(command->python)) {
        *word++ = command->python;
        *word++ = "-P"; /* Import nothing from the host's working folder. */
        *word++ = "-m";
    }
    *word++ = "chordscribe";
    *word++ = "vamp";
    *word++ = "serve";

    int count = 0;
    snprintf(command->flags[count++], FLAG_BYTES, "--rate=%u", job->rate_hz);
    snprintf(command->flags[count++], FLAG_BYTES, "--channels=%u", job->channels);
    snprintf(command->flags[count++], FLAG_BYTES, "--frames=%lld", (long long)job->frames);
    for (int i = 0; i < PARAMETER_COUNT; i++)
        if (job->choices[i])
            snprintf(command->flags[count++], FLAG_BYTES, "--%s=%s", PARAMETERS[i]->id,
                     PARAMETERS[i]->value_names[job->choices[i]]);
    for (int i = 0; i < count; i++) *word++ = command->flags[i];
    *word = NULL;
}

/* Pass the child's messages on, and keep the last: that is where Python puts the cause. */
static void relay(FILE *messages, char last[FAILURE_BYTES]) {
    static const char prefix[] = "error: ";
    char line[FAILURE_BYTES];
    rewind(messages);
    while (fgets(line, sizeof line, messages)) {
        line[strcspn(line, "\r\n")] = 0;
        if (!*line) continue;
        bool is_error = !strncmp(line, prefix, sizeof prefix - 1);
        if (!is_error) fprintf(stderr, "chordscribe: %s\n", line);
        snprintf(last, FAILURE_BYTES, "%s", line + (is_error ? sizeof prefix - 1 : 0));
    }
}

static void run(const Job *job, FILE *const streams[3], FeatureList lists[OUTPUT_COUNT],
                char failure[FAILURE_BYTES]) {
    Command command;
    char outcome[OUTCOME_BYTES], cause[FAILURE_BYTES] = "it gave no result";
    compose(&command, job);
    if (!system_run(command.argv, streams, outcome, sizeof outcome)) {
        snprintf(failure, FAILURE_BYTES,
                 "cannot start %.700s (%s); install chordscribe and run `chordscribe vamp install`",
                 command.argv[0], outcome);
        return;
    }
    relay(streams[2], cause);
    rewind(streams[1]);
    if (!results_read(lists, streams[1], job->origin_ns))
        snprintf(failure, FAILURE_BYTES, "%.800s (%s)", cause, outcome);
}

void analyse(const Job *job, FeatureList lists[OUTPUT_COUNT], char failure[FAILURE_BYTES]) {
    FILE *const streams[3] = {job->samples, system_private_file(), system_private_file()};
    if (streams[1] && streams[2])
        run(job, streams, lists, failure);
    else
        snprintf(failure, FAILURE_BYTES, "cannot make a temporary file (%s)", strerror(errno));
    for (int i = 1; i < 3; i++)
        if (streams[i]) fclose(streams[i]);
}
