/* A growing array of any type. All zeroes is an empty one. The macros evaluate `v` repeatedly. */
#pragma once

#include "base/core.h"

#define VEC(type) \
    struct { \
        type *items; \
        size_t count, capacity; \
    }

/* Appends a value. Pointers into the array do not survive it. */
#define VEC_PUSH(v, ...) \
    do { \
        if ((v).count == (v).capacity) { \
            (v).capacity = MAX(2 * (v).capacity, 4); \
            (v).items = mem_resize((v).items, (v).capacity, sizeof *(v).items); \
        } \
        INVARIANT((v).items); \
        (v).items[(v).count] = (__VA_ARGS__); \
        (v).count++; \
    } while (0)

/* Declares `item` as a pointer to each element in turn. */
#define VEC_FOREACH(item, v) \
    for (__typeof__(*(v).items) *item = (v).items; item && item < (v).items + (v).count; item++)

#define VEC_FREE(v) (free((v).items), (v).items = NULL, (v).count = (v).capacity = 0)
