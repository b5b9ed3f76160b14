/* Invariants, allocation and the few macros that every module needs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/param.h> /* MIN, MAX */

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define UNUSED __attribute__((unused))
#define KIB ((size_t)1024)
#define MIB (1024 * KIB)

/* Aborts in every build. For our own mistakes only, never for input. */
#define INVARIANT(condition) \
    (__builtin_expect(!!(condition), 1) ? (void)0 \
                                        : invariant_failed(#condition, __FILE__, __LINE__))
_Noreturn void invariant_failed(const char *condition, const char *file, int line);

/* These abort when memory runs out: every input has a ceiling, and a crawl resumes.
 * Release with free(). */
__attribute__((returns_nonnull)) void *mem_alloc(size_t size);
__attribute__((returns_nonnull)) void *mem_zeroed(size_t count, size_t size);
__attribute__((returns_nonnull)) void *mem_resize(void *memory, size_t count, size_t size);
__attribute__((returns_nonnull)) char *mem_strdup(const char *text);
__attribute__((returns_nonnull)) PRINTF_LIKE(1) char *mem_printf(const char *format, ...);

/* mem_zeroed() for an array that is read and written at random. A big one asks for huge pages:
 * without them, a million URLs cost twice the time for each that 100,000 do. */
__attribute__((returns_nonnull)) void *mem_table(size_t count, size_t size);
