/* Sixteen bytes at a time, in whatever instructions the compiler has for that. */
#pragma once

#include "base/str.h"

typedef uint8_t byte_vector __attribute__((vector_size(16)));

static inline byte_vector vector_load(const char *bytes)
{
    byte_vector loaded;

    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

static inline bool vector_any(byte_vector vector)
{
    uint64_t halves[2];

    memcpy(halves, &vector, sizeof halves);
    return halves[0] | halves[1];
}
