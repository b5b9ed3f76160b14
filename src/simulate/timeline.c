#include "simulate/timeline.h"

#include <inttypes.h>

#include "base/utf8.h"

#define NAME_MAX_BYTES 64

static size_t find_member(const struct stage *stage, const char *name)
{
    for (size_t i = 0; i < stage->count; i++)
        if (strcmp(stage->members[i].name, name) == 0)
            return i;
    return RING_NOBODY;
}

static bool is_good_name(struct str name)
{
    for (size_t i = 0; i < name.len; i++)
        if ((uint8_t)name.ptr[i] <= ' ' || name.ptr[i] == ',')
            return false;
    return name.len > 0 && name.len <= NAME_MAX_BYTES && utf8_is_valid(name);
}

/* "NAME" or "NAME:WEIGHT". */
static bool parse_member(struct timeline *timeline, struct str text, struct ring_member *member,
                         struct error *error)
{
    size_t colon = str_find_byte(text, ':');
    struct str name = str_trim(str_head(text, colon));
    char *end;

    if (!is_good_name(name))
        return ERROR_USAGE(error,
                           "'%.*s' is not a worker; write NAME or NAME:WEIGHT, with a name "
                           "of 1 to %d bytes and no space or comma",
                           STR_ARG(str_head(text, NAME_MAX_BYTES)), NAME_MAX_BYTES);
    *member = (struct ring_member){arena_copy(&timeline->strings, name).ptr, 1};
    if (colon == STR_NOT_FOUND)
        return true;
    const char *weight = arena_copy(&timeline->strings, str_trim(str_skip(text, colon + 1))).ptr;
    member->weight = strtod(weight, &end);
    if (*end || !(member->weight > 0 && member->weight <= RING_MAX_WEIGHT))
        return ERROR_USAGE(error,
                           "the weight of %s must be a number above 0 and at most %d, not '%s'",
                           member->name, RING_MAX_WEIGHT, weight);
    return true;
}

static const char *first_free_name(struct timeline *timeline)
{
    const struct stage *stage = timeline_last(timeline);

    for (size_t number = stage->count + 1;; number++) {
        const char *name = arena_printf(&timeline->strings, "w%zu", number).ptr;

        if (find_member(stage, name) == RING_NOBODY)
            return name;
    }
}

static bool join(struct timeline *timeline, struct str text, struct error *error)
{
    struct stage *stage = timeline_last(timeline);
    struct ring_member member;

    if (!parse_member(timeline, text, &member, error))
        return false;
    if (find_member(stage, member.name) != RING_NOBODY)
        return ERROR_USAGE(error, "there is a worker named %s already", member.name);
    if (timeline->worker_count == TIMELINE_MAX_WORKERS)
        return ERROR_USAGE(error, "at most %d workers can take part", TIMELINE_MAX_WORKERS);
    stage->changed = (worker_id)timeline->worker_count++;
    timeline->names[stage->changed] = member.name;
    stage->ids[stage->count] = stage->changed;
    stage->members[stage->count++] = member;
    stage->total_weight += member.weight;
    stage->change = arena_printf(&timeline->strings, "%s joins", member.name).ptr;
    return true;
}

static bool leave_or_reweigh(struct timeline *timeline, enum change_kind kind, struct str text,
                             struct error *error)
{
    struct stage *stage = timeline_last(timeline);
    struct ring_member member;

    if (!parse_member(timeline, text, &member, error))
        return false;
    size_t at = find_member(stage, member.name);
    if (at == RING_NOBODY)
        return ERROR_USAGE(error, "no worker is named %s at that point; one that is there is %s",
                           member.name, stage->members[0].name);
    stage->changed = stage->ids[at];
    stage->total_weight -= stage->members[at].weight;
    if (kind == CHANGE_WEIGHT) {
        if (str_find_byte(text, ':') == STR_NOT_FOUND)
            return ERROR_USAGE(error, "give the new weight too, as in %s:2", member.name);
        stage->members[at] = member;
        stage->total_weight += member.weight;
        stage->change =
            arena_printf(&timeline->strings, "%s gets weight %g", member.name, member.weight).ptr;
        return true;
    }
    if (--stage->count == 0)
        return ERROR_USAGE(error, "%s is the last worker, and one must stay", member.name);
    for (; at < stage->count; at++) {
        stage->members[at] = stage->members[at + 1];
        stage->ids[at] = stage->ids[at + 1];
    }
    stage->change = arena_printf(&timeline->strings, "%s leaves", member.name).ptr;
    return true;
}

bool timeline_start(struct timeline *timeline, const char *workers, struct error *error)
{
    struct str rest = str_from(workers), text;
    uint64_t count;

    VEC_PUSH(timeline->stages, (struct stage){.timed = true});
    if (str_to_uint(rest, &count)) {
        for (uint64_t i = 0; i < count; i++)
            if (!join(timeline, str_from(first_free_name(timeline)), error))
                return false;
        return count > 0 || ERROR_USAGE(error, "there must be at least one worker");
    }
    while (str_split(&rest, ',', &text))
        if (!join(timeline, text, error))
            return false;
    return true;
}

bool timeline_change(struct timeline *timeline, enum change_kind kind, const char *text,
                     struct error *error)
{
    struct stage next = *timeline_last(timeline);
    struct str member = str_from(text);
    size_t at = str_find_byte(member, '@');

    if (timeline->stages.count > TIMELINE_MAX_CHANGES)
        return ERROR_USAGE(error, "at most %d changes can be simulated", TIMELINE_MAX_CHANGES);
    next.timed = at != STR_NOT_FOUND;
    if (next.timed && !str_to_uint(str_skip(member, at + 1), &next.after_request))
        return ERROR_USAGE(error, "in '%s', the number of a request must follow the @", text);
    VEC_PUSH(timeline->stages, next);
    member = str_head(member, at);
    if (kind != CHANGE_JOIN)
        return leave_or_reweigh(timeline, kind, member, error);
    return join(timeline, member.len ? member : str_from(first_free_name(timeline)), error);
}

bool timeline_schedule(struct timeline *timeline, uint64_t requests, struct error *error)
{
    struct stage *stages = timeline->stages.items;
    size_t count = timeline->stages.count;

    for (size_t i = 1; i < count; i++) {
        uint64_t from = stages[i - 1].after_request;
        size_t next = i;

        while (next < count && !stages[next].timed)
            next++;
        uint64_t until = next < count ? stages[next].after_request : requests;
        if (until < from || until > requests)
            return ERROR_USAGE(error,
                               "'%s' must come between requests %" PRIu64 " and %" PRIu64
                               "; list the changes in order, or raise --requests",
                               stages[next].change, from, requests);
        stages[i].after_request = from + (until - from) / (next - i + 1);
    }
    return true;
}

void timeline_free(struct timeline *timeline)
{
    VEC_FREE(timeline->stages);
    arena_free(&timeline->strings);
}
