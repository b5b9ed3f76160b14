#include "simulate/simulate.h"

#include <math.h>

#include "base/hash.h"

void outcome_compute(struct outcome *outcome, const struct simulation *simulation,
                     const struct placement *placement)
{
    size_t stages = simulation->timeline.stages.count, hosts = simulation->list.hosts.count;
    int64_t total_ns = 0;

    *outcome = (struct outcome){simulation, mem_zeroed(stages * hosts, sizeof(worker_id)), 0};
    for (size_t i = 0; i < stages; i++)
        total_ns += placement_assign(placement, &simulation->timeline.stages.items[i],
                                     &simulation->list, outcome_owners(outcome, i));
    outcome->lookup_ns = (double)total_ns / (double)(stages * hosts);
}

void outcome_free(struct outcome *outcome)
{
    free(outcome->owners);
}

void outcome_loads(const struct outcome *outcome, size_t stage, size_t loads[TIMELINE_MAX_WORKERS])
{
    const worker_id *owners = outcome_owners(outcome, stage);

    memset(loads, 0, TIMELINE_MAX_WORKERS * sizeof *loads);
    for (size_t host = 0; host < outcome->simulation->list.hosts.count; host++)
        loads[owners[host]]++;
}

/* 0 for a worker that is not in the stage. */
static double fair_share(const struct stage *stage, worker_id id)
{
    for (size_t i = 0; i < stage->count; i++)
        if (stage->ids[i] == id)
            return stage->members[i].weight / stage->total_weight;
    return 0;
}

double outcome_busiest(const struct outcome *outcome, size_t stage)
{
    const struct stage *now = &outcome->simulation->timeline.stages.items[stage];
    double hosts = (double)outcome->simulation->list.hosts.count, busiest = 0;
    size_t loads[TIMELINE_MAX_WORKERS];

    outcome_loads(outcome, stage, loads);
    for (size_t i = 0; i < now->count; i++)
        busiest =
            fmax(busiest, (double)loads[now->ids[i]] / (hosts * fair_share(now, now->ids[i])));
    return busiest;
}

struct movement outcome_movement(const struct outcome *outcome, size_t stage)
{
    const struct stage *now = &outcome->simulation->timeline.stages.items[stage];
    const worker_id *from = outcome_owners(outcome, stage - 1),
                    *to = outcome_owners(outcome, stage);
    size_t hosts = outcome->simulation->list.hosts.count, moved = 0, needless = 0;

    for (size_t host = 0; host < hosts; host++) {
        if (from[host] != to[host]) {
            moved++;
            needless += from[host] != now->changed && to[host] != now->changed;
        }
    }
    return (struct movement){
        .moved = (double)moved / (double)hosts,
        .needless = (double)needless / (double)hosts,
        .least = fabs(fair_share(now, now->changed) - fair_share(now - 1, now->changed)),
    };
}

/* `served` has a bit for each host and worker, all clear. */
static uint64_t count_hits(const struct outcome *outcome, size_t stages, uint64_t *random,
                           uint8_t *served)
{
    const struct simulation *simulation = outcome->simulation;
    const struct timeline *timeline = &simulation->timeline;
    uint64_t hits = 0;
    size_t stage = 0;

    for (uint64_t request = 0; request < simulation->requests; request++) {
        while (stage + 1 < stages && timeline->stages.items[stage + 1].after_request <= request)
            stage++;
        size_t host = random_below(random, simulation->list.hosts.count);
        size_t bit = host * timeline->worker_count + outcome_owners(outcome, stage)[host];

        hits += (uint64_t)(served[bit / 8] >> (bit % 8) & 1);
        served[bit / 8] |= (uint8_t)(1 << (bit % 8));
    }
    return hits;
}

double outcome_hit_ratio(const struct outcome *outcome, bool steady)
{
    const struct simulation *simulation = outcome->simulation;
    size_t bytes = simulation->list.hosts.count * simulation->timeline.worker_count / 8 + 1;
    size_t stages = steady ? 1 : simulation->timeline.stages.count;
    uint64_t random = simulation->seed, hits = 0;

    for (uint64_t run = 0; run < simulation->runs; run++) {
        uint8_t *served = mem_zeroed(bytes, 1);

        hits += count_hits(outcome, stages, &random, served);
        free(served);
    }
    return (double)hits / (double)(simulation->runs * simulation->requests);
}
