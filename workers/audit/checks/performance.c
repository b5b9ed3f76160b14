#include "audit/checks/check.h"

static double body_bytes(const struct auditor *a)
{
    return (double)MAX(a->result->bytes, (int64_t)a->response->body.len);
}

PAGE_CHECK(TTFB_SLOW)
{
    if (a->result->ttfb_ms > a->thresholds->ttfb_max_ms)
        finding_printf(a, "%d ms", a->result->ttfb_ms);
}

PAGE_CHECK(HTML_TOO_LARGE)
{
    const struct page_facts *page = &a->page;

    if (body_bytes(a) > a->thresholds->html_max_bytes)
        finding_printf(a, "%s%.0f bytes; past the limit: %s%s%u link%s", page->whole ? "" : "over ",
                       body_bytes(a), finding_seo_tags(a, page->past_size_limit).ptr,
                       page->past_size_limit ? ", " : "", page->links_past_size_limit,
                       page->links_past_size_limit == 1 ? "" : "s");
}

PAGE_CHECK(COMPRESSION_MISSING)
{
    struct str encoding = headers_get(&a->headers, HEADER_CONTENT_ENCODING);

    if (a->offers_compression && body_bytes(a) > a->thresholds->uncompressed_max_bytes &&
        (encoding.len == 0 || str_equal_nocase(encoding, STR("identity"))) &&
        (auditor_has_flag(a, RESULT_HTML) || check_is_style_or_script(a)))
        finding_add(a, STR_NONE);
}

PAGE_CHECK(DOM_TOO_LARGE)
{
    const struct html_totals *totals = a->page.totals;

    if (totals->elements > a->thresholds->dom_max_elements ||
        totals->max_depth > a->thresholds->dom_max_depth)
        finding_printf(a, "%u elements, %u deep", totals->elements, totals->max_depth);
}

PAGE_CHECK(RENDER_BLOCKING_SCRIPTS)
{
    uint32_t scripts = a->page.blocking_scripts;

    if (scripts && scripts >= a->thresholds->blocking_scripts)
        finding_printf(a, "%u scripts", scripts);
}
