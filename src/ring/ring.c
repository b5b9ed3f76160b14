#include "ring/ring.h"

#include <math.h>

#include "base/buf.h"
#include "base/hash.h"
#include "base/vec.h"

#define FNV_OFFSET_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

struct point {
    uint64_t position;
    size_t member;
};

struct ring {
    VEC(struct point) points;
    double total_weight;
    double weights[]; /* of each member */
};

uint64_t ring_fnv1a(struct str bytes)
{
    uint64_t hash = FNV_OFFSET_BASIS;

    for (size_t i = 0; i < bytes.len; i++)
        hash = (hash ^ (uint8_t)bytes.ptr[i]) * FNV_PRIME;
    return hash;
}

/* Raw FNV-1a leaves strings that differ only at their end close together. */
uint64_t ring_position(struct str key)
{
    return hash_mix(ring_fnv1a(key));
}

/* Ties go by name, so the order in which members are listed never matters. */
static int compare_points(const void *left, const void *right, void *context)
{
    const struct point *a = left, *b = right;
    const struct ring_member *members = context;

    if (a->position != b->position)
        return a->position < b->position ? -1 : 1;
    return strcmp(members[a->member].name, members[b->member].name);
}

struct ring *ring_build(const struct ring_member *members, size_t count, size_t points_per_weight)
{
    struct ring *ring = mem_zeroed(1, sizeof *ring + count * sizeof ring->weights[0]);
    struct buf label = {0};

    for (size_t member = 0; member < count; member++) {
        double weight = members[member].weight;

        INVARIANT(weight > 0 && weight <= RING_MAX_WEIGHT);
        ring->weights[member] = weight;
        ring->total_weight += weight;
        long points = MAX(lround(weight * (double)points_per_weight), 1);
        for (long i = 0; i < points; i++) {
            label.len = 0;
            buf_printf(&label, "%s#%ld", members[member].name, i);
            VEC_PUSH(ring->points, (struct point){ring_position(buf_str(&label)), member});
        }
    }
    if (ring->points.items)
        qsort_r(ring->points.items, ring->points.count, sizeof(struct point), compare_points,
                (void *)members);
    buf_free(&label);
    return ring;
}

void ring_free(struct ring *ring)
{
    if (ring)
        VEC_FREE(ring->points);
    free(ring);
}

/* The index of the first point at or after a position. The count stands for the first point. */
static size_t first_point_from(const struct ring *ring, uint64_t position)
{
    size_t low = 0, high = ring->points.count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (ring->points.items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* `index` may have gone round once. */
static size_t member_at(const struct ring *ring, size_t index)
{
    size_t count = ring->points.count;

    return ring->points.items[index < count ? index : index - count].member;
}

size_t ring_owner(const struct ring *ring, uint64_t position)
{
    return ring_successor(ring, position, RING_NOBODY);
}

size_t ring_successor(const struct ring *ring, uint64_t position, size_t owner)
{
    size_t first = first_point_from(ring, position);

    for (size_t i = first; i < first + ring->points.count; i++)
        if (member_at(ring, i) != owner)
            return member_at(ring, i);
    return RING_NOBODY;
}

size_t ring_bounded_owner(const struct ring *ring, uint64_t position, const size_t *loads,
                          size_t total, double load_factor)
{
    size_t first = first_point_from(ring, position);

    for (size_t i = first; i < first + ring->points.count; i++) {
        size_t member = member_at(ring, i);
        double bound = load_factor * (double)total * ring->weights[member] / ring->total_weight;

        /* For a whole number, below the bound is the same as below its ceiling. */
        if ((double)loads[member] < bound)
            return member;
    }
    return ring_owner(ring, position);
}

size_t ring_point_count(const struct ring *ring)
{
    return ring->points.count;
}

uint64_t ring_point(const struct ring *ring, size_t index, size_t *member)
{
    INVARIANT(index < ring->points.count);
    *member = ring->points.items[index].member;
    return ring->points.items[index].position;
}
