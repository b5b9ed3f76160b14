/* The consistent-hash ring that gives each host its owner. */
#pragma once

#include "base/str.h"

#define RING_POINTS_PER_WEIGHT 256
#define RING_MIN_WEIGHT 0.01
#define RING_MAX_WEIGHT 100
#define RING_NOBODY SIZE_MAX

struct ring_member {
    const char *name;
    double weight; /* above 0, at most RING_MAX_WEIGHT */
};

/* Immutable. Its answers are indexes into the members that it was built from, and RING_NOBODY if
 * there is no such member. */
struct ring;

struct ring *ring_build(const struct ring_member *members, size_t count, size_t points_per_weight);
void ring_free(struct ring *ring);

uint64_t ring_fnv1a(struct str bytes);

/* FNV-1a 64 and a finaliser. */
uint64_t ring_position(struct str key);

size_t ring_owner(const struct ring *ring, uint64_t position);

/* The first member clockwise that is not `owner`. */
size_t ring_successor(const struct ring *ring, uint64_t position, size_t owner);

/* The owner for one more host under bounded loads. `loads` has each member's hosts so far, and
 * `total` counts all active hosts, this one too. */
size_t ring_bounded_owner(const struct ring *ring, uint64_t position, const size_t *loads,
                          size_t total, double load_factor);

/* The points in ascending order, for drawing. */
size_t ring_point_count(const struct ring *ring);
uint64_t ring_point(const struct ring *ring, size_t index, size_t *member);
