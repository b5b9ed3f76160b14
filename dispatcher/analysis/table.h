#pragma once

#include "base/core.h"

/* mem_zeroed() for an array that is read and written at random. A big one asks for huge pages:
 * without them, a million URLs cost twice the time for each that 100,000 do. */
__attribute__((returns_nonnull)) void *table_new(size_t count, size_t size);
