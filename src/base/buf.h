/* A growing run of bytes. All zeroes is an empty one; set `len` to 0 to use it again. */
#pragma once

#include <stdarg.h>

#include "base/str.h"

struct buf {
    char *ptr;
    size_t len, capacity;
};

void buf_grow(struct buf *b, size_t extra);

/* Makes room for `extra` more bytes and returns where they go. The caller then adds to `len`. */
static inline char *buf_reserve(struct buf *b, size_t extra)
{
    if (__builtin_expect(b->capacity - b->len <= extra, 0))
        buf_grow(b, extra);
    INVARIANT(b->ptr);
    return b->ptr + b->len;
}

static inline void buf_add(struct buf *b, struct str s)
{
    if (s.len == 0)
        return;
    memcpy(buf_reserve(b, s.len), s.ptr, s.len);
    b->len += s.len;
}

static inline void buf_add_byte(struct buf *b, char byte)
{
    *buf_reserve(b, 1) = byte;
    b->len++;
}

static inline void buf_add_cstr(struct buf *b, const char *text)
{
    buf_add(b, str_from(text));
}

/* Both views last until the buffer next changes. */
static inline struct str buf_str(const struct buf *b)
{
    return (struct str){b->ptr ? b->ptr : "", b->len};
}

static inline char *buf_cstr(struct buf *b)
{
    *buf_reserve(b, 0) = '\0';
    return b->ptr;
}

PRINTF_LIKE(2) void buf_printf(struct buf *b, const char *format, ...);
void buf_vprintf(struct buf *b, const char *format, va_list args);
void buf_free(struct buf *b);
