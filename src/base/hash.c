#include "base/hash.h"

#include <sys/random.h>

uint64_t random_secret(void)
{
    uint64_t value;

    INVARIANT(getrandom(&value, sizeof value, 0) == sizeof value);
    return value;
}
