/* The wire's values: varints, fixed 64-bit numbers and strings that may be absent. Reading copies
 * nothing, and its error sticks, so callers check once for each message. */
#pragma once

#include <endian.h>

#include "base/buf.h"

#define VARINT_MAX_BYTES 10

static inline char *varint_write(char *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (char)(value | 0x80);
    *at++ = (char)value;
    return at;
}

static inline void put_uint(struct buf *out, uint64_t value)
{
    char *end = varint_write(buf_reserve(out, VARINT_MAX_BYTES), value);

    out->len = (size_t)(end - out->ptr);
}

static inline void put_int(struct buf *out, int64_t value)
{
    put_uint(out, value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1);
}

static inline void put_fixed(struct buf *out, uint64_t value)
{
    value = htole64(value);
    buf_add(out, (struct str){(const char *)&value, sizeof value});
}

static inline void put_str(struct buf *out, struct str text)
{
    put_uint(out, text.ptr ? text.len + 1 : 0);
    if (text.ptr)
        buf_add(out, text);
}

void put_double(struct buf *out, double value);

struct reader {
    struct str rest;
    bool failed;
};

/* After a failure these give 0, or an absent string. A value over `max` is a failure. */
uint64_t get_uint(struct reader *in, uint64_t max);
int64_t get_int(struct reader *in);
uint64_t get_fixed(struct reader *in);
struct str get_str(struct reader *in);

/* A number that is finite and not negative. */
double get_double(struct reader *in);

static inline uint32_t get_u32(struct reader *in)
{
    return (uint32_t)get_uint(in, UINT32_MAX);
}

static inline uint8_t get_u8(struct reader *in)
{
    return (uint8_t)get_uint(in, UINT8_MAX);
}

static inline bool get_bool(struct reader *in)
{
    return get_uint(in, 1) == 1;
}

/* At most a few centuries, so that adding one to a time cannot overflow. */
static inline int64_t get_duration(struct reader *in)
{
    return (int64_t)get_uint(in, INT64_MAX / 2);
}

static inline bool reader_has_more(const struct reader *in)
{
    return !in->failed && in->rest.len > 0;
}
