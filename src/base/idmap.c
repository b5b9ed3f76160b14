#include "base/idmap.h"

#include "base/hash.h"

struct idmap_slot {
    uint64_t key;
    uint32_t id; /* 0 in a free slot */
} __attribute__((packed, aligned(4)));

static size_t home_of(const struct idmap *map, uint64_t key)
{
    return hash_mix(key) & (map->capacity - 1);
}

/* The slot that holds the key, or the free one where it would go. */
static struct idmap_slot *find(const struct idmap *map, uint64_t key)
{
    size_t at = home_of(map, key);

    while (map->slots[at].id && map->slots[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return &map->slots[at];
}

static void grow(struct idmap *map)
{
    struct idmap old = *map;

    map->capacity = MAX(2 * old.capacity, 16);
    map->slots = mem_table(map->capacity, sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].id)
            *find(map, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

uint32_t idmap_get(const struct idmap *map, uint64_t key)
{
    return map->count ? find(map, key)->id : 0;
}

void idmap_prefetch(const struct idmap *map, uint64_t key)
{
    if (map->count)
        __builtin_prefetch(&map->slots[home_of(map, key)]);
}

void idmap_set(struct idmap *map, uint64_t key, uint32_t id)
{
    INVARIANT(id != 0);
    if (4 * map->count >= 3 * map->capacity)
        grow(map);

    struct idmap_slot *slot = find(map, key);

    map->count += slot->id == 0;
    *slot = (struct idmap_slot){key, id};
}

void idmap_remove(struct idmap *map, uint64_t key)
{
    if (!idmap_get(map, key))
        return;

    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(find(map, key) - map->slots);

    /* Pull back each later entry whose probe passes the hole, so that none needs a tombstone. */
    for (size_t at = (hole + 1) & mask; map->slots[at].id; at = (at + 1) & mask) {
        if (((at - home_of(map, map->slots[at].key)) & mask) >= ((at - hole) & mask)) {
            map->slots[hole] = map->slots[at];
            hole = at;
        }
    }
    map->slots[hole].id = 0;
    map->count--;
}

void idmap_free(struct idmap *map)
{
    free(map->slots);
    *map = (struct idmap){0};
}
