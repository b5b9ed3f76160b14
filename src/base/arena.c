#include "base/arena.h"

#include <stdarg.h>
#include <stdio.h>

#define CHUNK_BYTES (64 * KIB)

struct arena_chunk {
    struct arena_chunk *older;
    size_t size;
    char bytes[];
};

static void use_chunk(struct arena *a, struct arena_chunk *chunk)
{
    a->chunks = chunk;
    a->next = chunk->bytes;
    a->room = chunk->size;
}

void *arena_alloc(struct arena *a, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size >= a->room) {
        size_t chunk_size = MAX(size, CHUNK_BYTES);
        struct arena_chunk *chunk = mem_alloc(sizeof *chunk + chunk_size);

        chunk->older = a->chunks;
        chunk->size = chunk_size;
        use_chunk(a, chunk);
    }
    a->next += size;
    a->room -= size;
    return a->next - size;
}

struct str arena_copy(struct arena *a, struct str s)
{
    if (!s.ptr)
        return s;

    char *copy = arena_alloc(a, s.len + 1);

    memcpy(copy, s.ptr, s.len);
    copy[s.len] = '\0';
    return (struct str){copy, s.len};
}

struct str arena_printf(struct arena *a, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    int length = vsnprintf(a->next, a->room, format, args);
    va_end(args);
    INVARIANT(length >= 0);

    const char *printed = a->next;
    char *text = arena_alloc(a, (size_t)length + 1);

    if (text != printed) {
        va_start(args, format);
        vsnprintf(text, (size_t)length + 1, format, args);
        va_end(args);
    }
    return (struct str){text, (size_t)length};
}

void arena_reset(struct arena *a)
{
    struct arena_chunk *chunk = a->chunks;

    if (!chunk)
        return;
    while (chunk->older) {
        struct arena_chunk *older = chunk->older;

        free(chunk);
        chunk = older;
    }
    use_chunk(a, chunk);
}

void arena_free(struct arena *a)
{
    arena_reset(a);
    free(a->chunks);
    *a = (struct arena){0};
}
