#include "analysis/table.h"

#include <sys/mman.h>

#define HUGE_PAGE_BYTES (2 * MIB)

void *table_new(size_t count, size_t size)
{
    char *table = mem_zeroed(count, size);
    size_t bytes = count * size, skipped = -(uintptr_t)table % HUGE_PAGE_BYTES;

    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise(table + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
    return table;
}
