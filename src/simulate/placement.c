#include "simulate/placement.h"

#include <math.h>

#include "base/clock.h"
#include "base/hash.h"

#define MAGLEV_SLOTS 65537 /* prime, so that any step visits every slot */

/* What one algorithm has worked out for one stage. Its answers are indexes into the members. */
struct placer {
    const struct placement *placement;
    const struct stage *stage;
    size_t host_count;
    struct ring *ring;
    VEC(size_t) slots;
    size_t loads[TIMELINE_MAX_WORKERS];
    uint64_t name_hashes[TIMELINE_MAX_WORKERS];
};

/* Modulo and jump know only numbered slots, so a weight is a whole number of them. */
static void prepare_slots(struct placer *p)
{
    for (size_t member = 0; member < p->stage->count; member++)
        for (long i = MAX(lround(p->stage->members[member].weight), 1); i > 0; i--)
            VEC_PUSH(p->slots, member);
}

static void prepare_ring(struct placer *p)
{
    p->ring = ring_build(p->stage->members, p->stage->count, p->placement->points_per_weight);
}

static void prepare_name_hashes(struct placer *p)
{
    for (size_t member = 0; member < p->stage->count; member++)
        p->name_hashes[member] = ring_position(str_from(p->stage->members[member].name));
}

/* Members take turns to claim the next free slot in an order of their own. A lighter member sits
 * some turns out. */
static void prepare_maglev(struct placer *p)
{
    size_t next[TIMELINE_MAX_WORKERS] = {0}, unclaimed = MAGLEV_SLOTS;
    double credit[TIMELINE_MAX_WORKERS] = {0}, heaviest = 0;

    prepare_name_hashes(p);
    for (size_t i = 0; i < MAGLEV_SLOTS; i++)
        VEC_PUSH(p->slots, RING_NOBODY);
    for (size_t member = 0; member < p->stage->count; member++) {
        next[member] = p->name_hashes[member] % MAGLEV_SLOTS;
        heaviest = MAX(heaviest, p->stage->members[member].weight);
    }
    for (size_t member = 0; unclaimed; member = member + 1 < p->stage->count ? member + 1 : 0) {
        size_t step = 1 + hash_mix(p->name_hashes[member]) % (MAGLEV_SLOTS - 1);

        credit[member] += p->stage->members[member].weight / heaviest;
        if (credit[member] < 1)
            continue;
        credit[member]--;
        while (p->slots.items[next[member]] != RING_NOBODY)
            next[member] = (next[member] + step) % MAGLEV_SLOTS;
        p->slots.items[next[member]] = member;
        unclaimed--;
    }
}

static size_t find_by_remainder(struct placer *p, uint64_t position)
{
    return p->slots.items[position % p->slots.count];
}

static size_t find_on_ring(struct placer *p, uint64_t position)
{
    return ring_owner(p->ring, position);
}

static size_t find_within_bound(struct placer *p, uint64_t position)
{
    size_t member =
        ring_bounded_owner(p->ring, position, p->loads, p->host_count, p->placement->load_factor);

    p->loads[member]++;
    return member;
}

/* Strictly between 0 and 1. */
static double to_fraction(uint64_t hash)
{
    return ((double)(hash >> 12) + 0.5) * 0x1p-52;
}

/* Each member draws a waiting time, shorter for more weight, and the first to arrive wins. */
static size_t find_by_rendezvous(struct placer *p, uint64_t position)
{
    size_t winner = 0;
    double shortest = INFINITY;

    for (size_t member = 0; member < p->stage->count; member++) {
        double draw = to_fraction(hash_mix(position ^ p->name_hashes[member]));
        double wait = -log(draw) / p->stage->members[member].weight;

        if (wait < shortest) {
            shortest = wait;
            winner = member;
        }
    }
    return winner;
}

/* Follows the key through the slots that it would move to as slots are added one by one. */
static size_t find_by_jumping(struct placer *p, uint64_t position)
{
    for (size_t slot = 0;;) {
        double next = (double)(slot + 1) / to_fraction(random_next(&position));

        if (next >= (double)p->slots.count)
            return p->slots.items[slot];
        slot = (size_t)next;
    }
}

static const struct algorithm {
    const char *name;
    void (*prepare)(struct placer *p);
    size_t (*find)(struct placer *p, uint64_t position);
} algorithms[PLACEMENT_KIND_COUNT] = {
    [PLACEMENT_MODULO] = {"modulo", prepare_slots, find_by_remainder},
    [PLACEMENT_RING] = {"ring", prepare_ring, find_on_ring},
    [PLACEMENT_BOUNDED] = {"bounded", prepare_ring, find_within_bound},
    [PLACEMENT_RENDEZVOUS] = {"rendezvous", prepare_name_hashes, find_by_rendezvous},
    [PLACEMENT_JUMP] = {"jump", prepare_slots, find_by_jumping},
    [PLACEMENT_MAGLEV] = {"maglev", prepare_maglev, find_by_remainder},
};

const char *placement_name(enum placement_kind kind)
{
    return algorithms[kind].name;
}

int64_t placement_assign(const struct placement *placement, const struct stage *stage,
                         const struct host_list *list, worker_id *owners)
{
    const struct algorithm *algorithm = &algorithms[placement->kind];
    struct placer placer = {
        .placement = placement, .stage = stage, .host_count = list->hosts.count};

    algorithm->prepare(&placer);
    int64_t start_ns = clock_now_ns();
    for (size_t i = 0; i < list->hosts.count; i++)
        owners[i] = stage->ids[algorithm->find(&placer, list->hosts.items[i].position)];
    int64_t elapsed_ns = clock_now_ns() - start_ns;
    ring_free(placer.ring);
    VEC_FREE(placer.slots);
    return elapsed_ns;
}
