#include "results.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FEATURES = 1 << 22, MAX_LABEL_BYTES = 1 << 16 };

static const char MAGIC[4] = {'c', 'h', 's', '1'};

static bool allocate_list(FeatureList *list, unsigned count) {
    list->slots = count ? calloc(2 * (size_t)count, sizeof *list->slots) : NULL;
    list->count = list->slots ? count : 0;
    return list->count == count;
}

/* Set the times of a feature, and give it zeroed room for its values and label. */
static bool allocate_feature(FeatureList *list, unsigned index, const Output *output,
                             int64_t time_ns, int64_t duration_ns, size_t label_bytes) {
    Slot *slot = &list->slots[index], *length = &list->slots[list->count + index];
    slot->event.has_time = 1;
    slot->event.seconds = (int)(time_ns / NANOSECONDS);
    slot->event.nanoseconds = (int)(time_ns % NANOSECONDS);
    slot->event.value_count = output->bin_count;
    slot->event.values = calloc(output->bin_count + 1, sizeof(float));
    slot->event.label = calloc(label_bytes + 1, 1);
    length->duration.is_set = output->has_durations;
    length->duration.seconds = (int)(duration_ns / NANOSECONDS);
    length->duration.nanoseconds = (int)(duration_ns % NANOSECONDS);
    return slot->event.values && slot->event.label;
}

static bool read_feature(FeatureList *list, unsigned index, const Output *output, FILE *records,
                         int64_t origin_ns) {
    int64_t head[3]; /* time, duration, bytes in the label */
    if (fread(head, sizeof head, 1, records) != 1) return false;
    if (head[0] < 0 || head[0] > INT64_MAX / 2 || head[2] < 0 || head[2] > MAX_LABEL_BYTES)
        return false;
    size_t label_bytes = (size_t)head[2], bins = output->bin_count;
    Slot *slot = &list->slots[index];
    return allocate_feature(list, index, output, origin_ns + head[0], head[1], label_bytes) &&
           fread(slot->event.values, sizeof(float), bins, records) == bins &&
           fread(slot->event.label, 1, label_bytes, records) == label_bytes;
}

static bool read_list(FeatureList *list, const Output *output, FILE *records, int64_t origin_ns) {
    uint32_t count;
    if (fread(&count, sizeof count, 1, records) != 1 || count > MAX_FEATURES) return false;
    bool ok = allocate_list(list, count);
    for (unsigned i = 0; ok && i < count; i++) ok = read_feature(list, i, output, records, origin_ns);
    return ok;
}

bool results_read(FeatureList lists[OUTPUT_COUNT], FILE *records, int64_t origin_ns) {
    char magic[sizeof MAGIC];
    bool ok = fread(magic, sizeof magic, 1, records) == 1 && !memcmp(magic, MAGIC, sizeof magic);
    for (int i = 0; ok && i < OUTPUT_COUNT; i++)
        ok = read_list(&lists[i], &OUTPUTS[i], records, origin_ns);
    if (!ok) results_clear(lists);
    return ok;
}

void results_report(FeatureList lists[OUTPUT_COUNT], const char *message, int64_t origin_ns,
                    int64_t duration_ns) {
    size_t length = strlen(message);
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        if (!allocate_list(&lists[i], 1) ||
            !allocate_feature(&lists[i], 0, &OUTPUTS[i], origin_ns, duration_ns, length)) {
            results_clear(lists);
            return;
        }
        memcpy(lists[i].slots->event.label, message, length);
    }
}

void results_clear(FeatureList lists[OUTPUT_COUNT]) {
    for (FeatureList *list = lists; list < lists + OUTPUT_COUNT; list++) {
        for (unsigned i = 0; i < list->count; i++) {
            free(list->slots[i].event.values);
            free(list->slots[i].event.label);
        }
        free(list->slots);
        *list = (FeatureList){0};
    }
}
