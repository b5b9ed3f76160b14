/* What every fuzz target includes. A target fails by crashing, so it states what must hold with
 * INVARIANT. */
#pragma once

#include "base/str.h"

/* Each fuzz_NAME.c defines this. It gets one input, in memory of exactly that size. */
void fuzz_one(struct str input);

/* libFuzzer's entry point, which calls fuzz_one(). */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
