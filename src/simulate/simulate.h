/* Plays a timeline with one placement, and measures what it costs. */
#pragma once

#include "simulate/placement.h"

struct simulation {
    struct host_list list; /* not empty */
    struct timeline timeline;
    uint64_t requests, runs, seed; /* each run asks for that many hosts at random */
};

struct outcome {
    const struct simulation *simulation;
    worker_id *owners; /* of each host in each stage */
    double lookup_ns;
};

/* Shares of all hosts, from 0 to 1. */
struct movement {
    double moved;
    double needless; /* neither to nor from the worker that changed */
    double least;    /* what a perfectly even placement has to move */
};

void outcome_compute(struct outcome *outcome, const struct simulation *simulation,
                     const struct placement *placement);
void outcome_free(struct outcome *outcome);

static inline worker_id *outcome_owners(const struct outcome *outcome, size_t stage)
{
    return outcome->owners + stage * outcome->simulation->list.hosts.count;
}

/* Fills in each worker's number of hosts, by id. */
void outcome_loads(const struct outcome *outcome, size_t stage, size_t loads[TIMELINE_MAX_WORKERS]);

/* The highest ratio of a worker's hosts to its share by weight; 1 is perfect. */
double outcome_busiest(const struct outcome *outcome, size_t stage);

/* On entering a stage other than the first. */
struct movement outcome_movement(const struct outcome *outcome, size_t stage);

/* The mean share of requests that go to a worker which has served that host before. With `steady`,
 * the first stage lasts throughout. */
double outcome_hit_ratio(const struct outcome *outcome, bool steady);
