/* Workers as they join, leave and change weight: a run of stages, each with its own members. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/vec.h"
#include "ring/ring.h"

#define TIMELINE_MAX_WORKERS 256 /* in all, counting each join */
#define TIMELINE_MAX_CHANGES 64

/* Numbers a worker from its join to its leave. One that comes back gets a new number. */
typedef uint8_t worker_id;

enum change_kind {
    CHANGE_JOIN,
    CHANGE_LEAVE,
    CHANGE_WEIGHT
};

struct stage {
    struct ring_member members[TIMELINE_MAX_WORKERS]; /* in the order in which they joined */
    worker_id ids[TIMELINE_MAX_WORKERS];
    size_t count;
    double total_weight;
    /* The change that began it. The first stage has none. */
    const char *change; /* as "w5 joins" */
    worker_id changed;
    bool timed;             /* the user gave `after_request` */
    uint64_t after_request; /* the stage serves the requests that follow this many */
};

/* All zeroes is an empty one. */
struct timeline {
    VEC(struct stage) stages;
    const char *names[TIMELINE_MAX_WORKERS]; /* by id */
    size_t worker_count;
    struct arena strings;
};

/* Makes the first stage from "a,b:2,c", or from a count N, which means w1 to wN. */
bool timeline_start(struct timeline *timeline, const char *workers, struct error *error);

/* Adds a stage from "NAME[:WEIGHT][@REQUEST]". A join without a name takes the first free wN. */
bool timeline_change(struct timeline *timeline, enum change_kind kind, const char *text,
                     struct error *error);

/* Spreads the changes that have no time evenly among the others, and checks their order. */
bool timeline_schedule(struct timeline *timeline, uint64_t requests, struct error *error);

void timeline_free(struct timeline *timeline);

static inline struct stage *timeline_last(const struct timeline *timeline)
{
    INVARIANT(timeline->stages.count > 0);
    return &timeline->stages.items[timeline->stages.count - 1];
}
