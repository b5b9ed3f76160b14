#include "audit/checks/check.h"

PAGE_CHECK(H1_MISSING)
{
    if (check_saw_content(a) && a->page.h1.len == 0)
        finding_add(a, a->page.h1s ? STR("it has no text") : STR_NONE);
}

PAGE_CHECK(H1_MULTIPLE)
{
    if (a->page.h1s > 1)
        finding_printf(a, "%u h1 headings", a->page.h1s);
}

PAGE_CHECK(H1_TOO_LONG)
{
    struct str h1 = a->page.h1;

    /* Documentation tools add a permalink that shows only under the pointer. */
    if (str_ends(h1, STR("¶")))
        h1 = str_trim(str_head(h1, h1.len - strlen("¶")));
    check_max_width(a, h1, a->thresholds->h1_max_length);
}

PAGE_CHECK(H2_MISSING)
{
    uint32_t words = a->result->page.word_count;

    if (check_saw_content(a) && !a->page.has_h2 && words >= a->thresholds->h2_min_words)
        finding_printf(a, "%u words", words);
}

PAGE_CHECK(HEADING_EMPTY)
{
    if (check_saw_content(a))
        finding_count(a, a->page.empty_headings, "an empty heading", "empty headings");
}

PAGE_CHECK(HEADING_LEVEL_SKIPPED)
{
    const struct page_facts *page = &a->page;

    if (page->skipped_headings.count)
        finding_printf(a, "h%u after h%u on line %u%s", page->skipped_to, page->skipped_from,
                       page->skipped_headings.line,
                       page->skipped_headings.count > 1 ? ", and more" : "");
}
