/* A list of hosts with their places on the ring. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/vec.h"

#define HOST_LIST_MAX_BYTES (256 * MIB)

struct listed_host {
    const char *text; /* as the list spells it, fit for a terminal */
    uint64_t position;
};

/* All zeroes is an empty list. */
struct host_list {
    VEC(struct listed_host) hosts;
    size_t bad_lines;
    struct arena strings;
};

/* Reads a hostname or URL from each line of a file, or of stdin for "-", and keys it as a crawl
 * does. Blank lines and comments are skipped; a bad line is reported on stderr and counted. */
bool host_list_read(struct host_list *list, const char *path, bool by_domain, struct error *error);

/* site1.test, site2.test and so on. */
void host_list_generate(struct host_list *list, size_t count);

/* Keeps the first line for each host. */
void host_list_drop_repeats(struct host_list *list);
void host_list_free(struct host_list *list);
