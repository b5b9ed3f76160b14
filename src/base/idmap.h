/* A map from a 64-bit key to a non-zero 32-bit id, at 12 bytes a slot. All zeroes is empty. */
#pragma once

#include "base/core.h"

struct idmap {
    struct idmap_slot *slots;
    size_t count, capacity;
};

/* The id, or 0 if the key is absent. */
uint32_t idmap_get(const struct idmap *map, uint64_t key);
void idmap_set(struct idmap *map, uint64_t key, uint32_t id);
void idmap_remove(struct idmap *map, uint64_t key);
void idmap_free(struct idmap *map);

/* A look-up in a big map waits for memory. Announcing several keys first lets the waits overlap. */
void idmap_prefetch(const struct idmap *map, uint64_t key);
