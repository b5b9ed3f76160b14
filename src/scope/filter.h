/* The part of the scope that a URL's own text decides: --include, --exclude and --max-repeats. */
#pragma once

#include "base/error.h"
#include "result/result.h"
#include "url/url.h"

/* Immutable, so threads may share it. */
struct url_filter;

/* A pattern may match anywhere in the href, as it is or percent-decoded. No include pattern means
 * that everything is included, and a `max_repeats` of 0 is no limit. */
struct url_filter *url_filter_new(char *const *include, size_t include_count, char *const *exclude,
                                  size_t exclude_count, uint32_t max_repeats, struct error *error);
void url_filter_free(struct url_filter *filter);

/* The first that holds of REASON_EXCLUDED, REASON_NOT_INCLUDED (never for an asset) and
 * REASON_MAX_REPEATS; else REASON_NONE. */
enum url_reason url_filter_judge(const struct url_filter *filter, const struct url *url,
                                 bool asset);
