/* Version 2 of the Vamp plugin ABI, declared here so that the build needs no SDK.
 * Only the order and the types of the members matter to a host. */
#ifndef CHORDSCRIBE_VAMP_ABI_H
#define CHORDSCRIBE_VAMP_ABI_H

enum { ABI_VERSION = 2 };

typedef enum { ONE_PER_STEP, FIXED_RATE, VARIABLE_RATE } Timing;
typedef enum { TIME_DOMAIN, FREQUENCY_DOMAIN } Domain;

typedef struct {
    const char *id, *name, *description, *unit;
    float lowest, highest, initial;
    int is_stepped;
    float step;
    const char *const *value_names; /* ends with NULL */
} Parameter;

typedef struct {
    const char *id, *name, *description, *unit;
    int has_bin_count;
    unsigned bin_count;
    const char *const *bin_names;
    int has_range;
    float lowest, highest;
    int is_stepped;
    float step;
    Timing timing;
    float rate_hz;
    int has_durations;
} Output;

typedef union {
    struct {
        int has_time, seconds, nanoseconds;
        unsigned value_count;
        float *values;
        char *label;
    } event;
    struct {
        int is_set, seconds, nanoseconds;
    } duration;
} Slot;

/* `slots` holds `count` events, and after them their `count` durations. */
typedef struct {
    unsigned count;
    Slot *slots;
} FeatureList;

typedef struct Plugin {
    unsigned abi_version;
    const char *id, *name, *description, *maker;
    int version;
    const char *copyright;
    unsigned parameter_count;
    const Parameter *const *parameters;
    unsigned program_count;
    const char *const *programs;
    Domain domain;
    void *(*create)(const struct Plugin *, float rate_hz);
    void (*destroy)(void *);
    int (*initialise)(void *, unsigned channels, unsigned step, unsigned block);
    void (*reset)(void *);
    float (*get_parameter)(void *, int index);
    void (*set_parameter)(void *, int index, float value);
    unsigned (*get_program)(void *);
    void (*set_program)(void *, unsigned index);
    unsigned (*preferred_step)(void *);
    unsigned (*preferred_block)(void *);
    unsigned (*min_channels)(void *);
    unsigned (*max_channels)(void *);
    unsigned (*output_count)(void *);
    const Output *(*get_output)(void *, unsigned index);
    void (*release_output)(const Output *);
    /* These two return one list for each output. */
    FeatureList *(*process)(void *, const float *const *channels, int seconds, int nanoseconds);
    FeatureList *(*finish)(void *);
    void (*release_features)(FeatureList *);
} Plugin;

#endif
