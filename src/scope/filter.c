#include "scope/filter.h"

#include "scope/pattern.h"

typedef VEC(struct pattern *) pattern_list;

struct url_filter {
    pattern_list include, exclude;
    uint32_t max_repeats;
};

static bool compile_all(char *const *sources, size_t count, pattern_list *list, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        struct pattern *pattern = pattern_compile(sources[i], error);

        if (!pattern)
            return false;
        VEC_PUSH(*list, pattern);
    }
    return true;
}

static void free_all(pattern_list *list)
{
    VEC_FOREACH (pattern, *list)
        pattern_free(*pattern);
    VEC_FREE(*list);
}

struct url_filter *url_filter_new(char *const *include, size_t include_count, char *const *exclude,
                                  size_t exclude_count, uint32_t max_repeats, struct error *error)
{
    struct url_filter *filter = mem_zeroed(1, sizeof *filter);

    filter->max_repeats = max_repeats;
    if (compile_all(include, include_count, &filter->include, error) &&
        compile_all(exclude, exclude_count, &filter->exclude, error))
        return filter;
    url_filter_free(filter);
    return NULL;
}

void url_filter_free(struct url_filter *filter)
{
    if (!filter)
        return;
    free_all(&filter->include);
    free_all(&filter->exclude);
    free(filter);
}

static bool any_matches(const pattern_list *list, struct str text)
{
    VEC_FOREACH (pattern, *list)
        if (pattern_matches(*pattern, text))
            return true;
    return false;
}

/* People write a pattern from the address bar, which shows "/café" for "/caf%C3%A9". */
static bool any_matches_href(const pattern_list *list, struct str href)
{
    struct buf decoded = {0};

    if (any_matches(list, href))
        return true;
    if (list->count == 0 || str_find_byte(href, '%') == STR_NOT_FOUND)
        return false;
    url_percent_decode(href, &decoded);
    bool matches = any_matches(list, buf_str(&decoded));
    buf_free(&decoded);
    return matches;
}

static int compare_segments(const void *left, const void *right)
{
    const struct str *a = left, *b = right;

    if (a->len != b->len)
        return a->len < b->len ? -1 : 1;
    return a->len ? memcmp(a->ptr, b->ptr, a->len) : 0;
}

/* Empty segments count too: ".//" makes a trap like any other relative link. */
static bool repeats_a_segment(struct str path, size_t max_repeats)
{
    VEC(struct str) segments = {0};
    struct str rest = str_skip(path, 1), segment;
    size_t slashes = 0;
    bool repeats = false;

    for (size_t i = 0; i < path.len; i++)
        slashes += path.ptr[i] == '/';
    if (slashes <= max_repeats)
        return false;
    while (str_split(&rest, '/', &segment))
        VEC_PUSH(segments, segment);
    INVARIANT(segments.items);
    qsort(segments.items, segments.count, sizeof segment, compare_segments);
    for (size_t i = max_repeats; i < segments.count && !repeats; i++)
        repeats = str_equal(segments.items[i], segments.items[i - max_repeats]);
    VEC_FREE(segments);
    return repeats;
}

enum url_reason url_filter_judge(const struct url_filter *filter, const struct url *url, bool asset)
{
    if (any_matches_href(&filter->exclude, url->href))
        return REASON_EXCLUDED;
    if (!asset && filter->include.count && !any_matches_href(&filter->include, url->href))
        return REASON_NOT_INCLUDED;
    if (filter->max_repeats && repeats_a_segment(url->path, filter->max_repeats))
        return REASON_MAX_REPEATS;
    return REASON_NONE;
}
