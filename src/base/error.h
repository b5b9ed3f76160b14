/* A failure on its way to the user. A function that can fail returns false or NULL and fills one
 * in. The message names the cause and the way out, in lower case and without a final stop. */
#pragma once

#include "base/core.h"

enum exit_code {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_NO_SEED_REACHED = 3,
    EXIT_GATE_FAILED = 4,
    EXIT_SIGNAL_BASE = 128,
};

struct error {
    enum exit_code code;
    char message[1024];
};

PRINTF_LIKE(3) void error_set(struct error *error, enum exit_code code, const char *format, ...);

/* Both are false, for `return ERROR_USAGE(error, ...)`. The first is for bad usage or input, the
 * second for a failure of the environment. */
#define ERROR_USAGE(error, ...) (error_set(error, EXIT_USAGE, __VA_ARGS__), error_false())
#define ERROR_FAILED(error, ...) (error_set(error, EXIT_FAILED, __VA_ARGS__), error_false())

static inline bool error_false(void)
{
    return false;
}

/* Puts "CONTEXT: " before the message. */
PRINTF_LIKE(2) void error_prefix(struct error *error, const char *format, ...);

/* Prints the message to stderr and returns the exit code. */
int error_report(const struct error *error);
