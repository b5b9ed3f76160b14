#include "audit/checks/check.h"

static struct str cache_directive(const struct auditor *a, struct str name)
{
    VEC_FOREACH (header, a->headers.all) {
        struct str value = header->name == HEADER_CACHE_CONTROL
                               ? token_pair_value(header->value, ',', name)
                               : STR_NONE;

        if (value.ptr)
            return value;
    }
    return STR_NONE;
}

/* Seconds, or -1 if the response states none. */
static double freshness_lifetime(const struct auditor *a)
{
    double max_age = token_number(cache_directive(a, STR("max-age")));
    struct str expires = headers_get(&a->headers, HEADER_EXPIRES);

    if (max_age >= 0 || !expires.ptr)
        return max_age;

    int64_t sent_s = token_date(headers_get(&a->headers, HEADER_DATE));

    if (sent_s < 0)
        sent_s = a->result->fetched_at_ms / 1000;
    return (double)MAX(token_date(expires) - sent_s, 0);
}

PAGE_CHECK(RESOURCE_CACHE_SHORT)
{
    double lifetime = freshness_lifetime(a);
    struct str no_cache = cache_directive(a, STR("no-cache"));

    if (cache_directive(a, STR("no-store")).ptr)
        finding_add(a, STR("no-store"));
    else if (no_cache.ptr && no_cache.len == 0) /* with a value it is about single headers */
        finding_add(a, STR("no-cache"));
    else if (lifetime < 0)
        finding_add(a, STR("no max-age or Expires"));
    else if (lifetime < a->thresholds->cache_min_seconds)
        finding_printf(a, "fresh for %.0f seconds", lifetime);
}
