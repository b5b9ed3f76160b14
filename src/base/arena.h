/* Many small allocations with one lifetime. All zeroes is an empty arena. */
#pragma once

#include "base/str.h"

struct arena {
    struct arena_chunk *chunks;
    char *next;
    size_t room;
};

/* Not zeroed; aligned to 8 bytes. */
__attribute__((returns_nonnull)) void *arena_alloc(struct arena *a, size_t size);

/* The copies are NUL-terminated. An absent string stays absent. */
struct str arena_copy(struct arena *a, struct str s);
PRINTF_LIKE(2) struct str arena_printf(struct arena *a, const char *format, ...);

/* Forgets every allocation, and keeps the first chunk for the next use. */
void arena_reset(struct arena *a);
void arena_free(struct arena *a);
