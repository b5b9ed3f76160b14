/* What every unit test includes. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/buf.h"

#define UNIT_TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_str(actual, expected) unit_assert_str(actual, expected, __FILE__, __LINE__)
void unit_assert_str(struct str actual, const char *expected, const char *file, int line);

/* The path of a file of the public conformance data, valid until the next call. The data is in
 * $RINGCRAWL_TEST_DATA, else in shared/data beside the checkout. Skips the test if it is absent. */
const char *unit_public_path(const char *name);

/* Appends that file to `out`, or skips the test. */
void unit_read_public(const char *name, struct buf *out);
