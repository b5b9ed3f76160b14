#include "wire/codec.h"

#include <math.h>

void put_double(struct buf *out, double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof bits);
    put_fixed(out, bits);
}

uint64_t get_long_uint(struct reader *in, uint64_t max)
{
    uint64_t value = 0;

    for (size_t i = 0; !in->failed && i < MIN(in->rest.len, VARINT_MAX_BYTES); i++) {
        uint8_t byte = (uint8_t)in->rest.ptr[i];

        value |= (uint64_t)(byte & 0x7F) << (7 * i);
        if (byte >= 0x80)
            continue;
        if (value > max)
            break;
        in->rest = str_skip(in->rest, i + 1);
        return value;
    }
    in->failed = true;
    return 0;
}

int64_t get_int(struct reader *in)
{
    uint64_t folded = get_uint(in, UINT64_MAX);

    return (int64_t)(folded & 1 ? ~(folded >> 1) : folded >> 1);
}

double get_double(struct reader *in)
{
    uint64_t bits = get_fixed(in);
    double value;

    memcpy(&value, &bits, sizeof value);
    if (isfinite(value) && value >= 0)
        return value;
    in->failed = true;
    return 0;
}
