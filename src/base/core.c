#include "base/core.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define HUGE_PAGE_BYTES (2 * MIB)

void invariant_failed(const char *condition, const char *file, int line)
{
    fprintf(stderr, "ringcrawl: internal error at %s:%d: %s\n", file, line, condition);
    abort();
}

static void *or_abort(void *memory)
{
    if (!memory) {
        fputs("ringcrawl: out of memory; `ringcrawl resume` goes on with a crawl\n", stderr);
        abort();
    }
    return memory;
}

void *mem_alloc(size_t size)
{
    return or_abort(malloc(MAX(size, 1)));
}

void *mem_zeroed(size_t count, size_t size)
{
    return or_abort(calloc(MAX(count, 1), size));
}

void *mem_table(size_t count, size_t size)
{
    char *table = mem_zeroed(count, size);
    size_t bytes = count * size, skipped = -(uintptr_t)table % HUGE_PAGE_BYTES;

    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise(table + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
    return table;
}

void *mem_resize(void *memory, size_t count, size_t size)
{
    return or_abort(reallocarray(memory, MAX(count, 1), size));
}

char *mem_strdup(const char *text)
{
    return or_abort(strdup(text));
}

char *mem_printf(const char *format, ...)
{
    va_list args;
    char *text;

    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    return or_abort(length < 0 ? NULL : text);
}
