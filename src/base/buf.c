#include "base/buf.h"

#include <stdio.h>

void buf_grow(struct buf *b, size_t extra)
{
    b->capacity = MAX(b->len + extra + 1, MAX(2 * b->capacity, 64));
    b->ptr = mem_resize(b->ptr, b->capacity, 1);
}

void buf_vprintf(struct buf *b, const char *format, va_list args)
{
    va_list again;
    char *end = buf_reserve(b, 0);
    size_t room = b->capacity - b->len;

    va_copy(again, args);
    int length = vsnprintf(end, room, format, args);
    INVARIANT(length >= 0);
    if ((size_t)length >= room)
        vsnprintf(buf_reserve(b, (size_t)length), (size_t)length + 1, format, again);
    va_end(again);
    b->len += (size_t)length;
}

void buf_printf(struct buf *b, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    buf_vprintf(b, format, args);
    va_end(args);
}

void buf_free(struct buf *b)
{
    free(b->ptr);
    *b = (struct buf){0};
}
