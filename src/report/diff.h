/* Two audits side by side. A finding is the same in both if its URL, check and target are. */
#pragma once

#include <jansson.h>

#include "report/named.h"

struct diff_options {
    const char *const *host_maps; /* each "OLD_HOST=NEW_HOST", with optional schemes and ports */
    size_t host_map_count;
};

/* Opens the new audit and compares the old one with it. Close the result with db_close(). */
struct db *diff_open(const char *old_path, const char *new_path, const struct diff_options *options,
                     struct error *error);

/* The lists of a comparison, for named_report_open() on that connection; ends with a NULL name:
 *   new, fixed, remaining, unverified   url, check_id, severity, target, detail
 *   added, removed                      url, status
 *   changed                             url, field, old, new
 * "unverified" has the old findings that the new crawl could not confirm or clear. */
extern const struct named_report diff_lists[];

/* An object of
 *   old, new    {database, started_at, complete, score, pages, errors, warnings, notices}
 *   score_change
 *   counts      {new, fixed, remaining, unverified, added, removed, changed}
 *   checks      [{check_id, severity, title, new, fixed, remaining, unverified}], of those that
 * differ findings    {new: [..], fixed: [..], remaining: [..], unverified: [..]} urls {added: [..],
 * removed: [..], changed: [..]} with at most `max_rows` in each of the last seven lists. */
json_t *diff_read(struct db *comparison, uint64_t max_rows, struct error *error);
