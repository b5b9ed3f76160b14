#include "base/hash.h"
#include "html/srcset.h"
#include "support/outline.h"
#include "support/unit.h"

static struct html_reader *reader;

static void assert_outline(struct str page, unsigned options, const char *head, const char *body)
{
    struct buf actual = {0}, expected = {0};

    outline_page(reader, page, options, &actual);
    buf_printf(&expected, "<html><head>%s</head><body>%s</body></html>", head, body);
    assert_str(buf_str(&actual), buf_cstr(&expected));
    buf_free(&actual);
    buf_free(&expected);
}

#define assert_page(page, head, body) assert_outline(STR(page), 0, head, body)
#define assert_body(page, body) assert_page(page, "", body)

UNIT_TEST(keeps_the_links_that_older_parsers_lose)
{
    assert_body("<a @click=\"a>b\" href=/x>", "<a @click=\"a>b\" href=\"/x\"></a>");
    assert_body("<a/href=/x>", "<a href=\"/x\"></a>");
    assert_body("<!--><a href=/x>y</a><!-- c --!><a href=/z>",
                "<a href=\"/x\">y</a><a href=\"/z\"></a>");
    assert_body("<p>a</p>\0<A HREF='/x'>", "<p>a</p><a href=\"/x\"></a>");
    assert_body("<h1><p>Head</p></h1>", "<h1><p>Head</p></h1>");
    assert_body("<a><table><td>x</table></a>",
                "<a><table><tbody><tr><td>x</td></tr></tbody></table></a>");
    assert_body("&colon;&check;&copy 1&#150;<a href=\"?a&copy=1&amp;b\">",
                ":✓© 1–<a href=\"?a&copy=1&b\"></a>");
}

static size_t count_starts(struct str page, enum html_tag tag)
{
    size_t count = 0;

    html_reader_start(reader, page, NULL, 0);
    for (const struct html_event *event; (event = html_reader_next(reader));)
        count += event->kind == HTML_START && event->tag == tag;
    return count;
}

UNIT_TEST(raw_text_holds_no_elements)
{
    assert_page("<title>A <b>B</b> &amp; C</TITLE >", "<title>A <b>B</b> & C</title>", "");
    assert_int_equal(count_starts(STR("<textarea><a></textarea><iframe><a></iframe><xmp><a></xmp>"
                                      "<script>'<a>'</script><style><a></style><a>"),
                                  TAG_A),
                     1);
    assert_int_equal(count_starts(STR("<script src=a /><a>"), TAG_A), 0);
    assert_int_equal(count_starts(STR("<script><!--<script></script><a>--></script><a>"), TAG_A),
                     1);
    assert_outline(STR("<script/><p/>x<![CDATA[<y>]]>"), HTML_READ_XHTML, "<script></script>",
                   "<p></p>x<y>");
}

UNIT_TEST(closes_the_head_as_a_browser_does)
{
    assert_page("<meta><my-tag></my-tag><link></head>", "<meta></meta>",
                "<my-tag></my-tag><link></link>");
    assert_page("<head> </head> <link> <body>x", "<link></link>", "x");
    assert_page("<head> x<link>", "", "x<link></link>");
    assert_page("<template><p>x</template><link>", "<template><p>x</p></template><link></link>",
                "");
    assert_page("<noscript><img><div><!--</noscript><link>",
                "<noscript><img></img><div></div></noscript><link></link>", "");
    assert_body("<p>a<noscript><p>b</p></p></noscript>c",
                "<p>a<noscript><p>b</p><p></p></noscript>c</p>");
    assert_body("", "");
}

UNIT_TEST(implies_and_repairs_end_tags)
{
    assert_body("<ul><li>a<li><p>b<li>c</ul>", "<ul><li>a</li><li><p>b</p></li><li>c</li></ul>");
    assert_body("<h1>a<h2>b</h3>c", "<h1>a</h1><h2>b</h2>c");
    assert_body("<a>1<a>2", "<a>1</a><a>2</a>");
    assert_body("<a><h1>x</a>y</h1>z", "<a><h1>x</a>y</h1>z");
    assert_body("<b><a>x</b>y</a>", "<b><a>x</b>y</a>");
    assert_body("<span><div></span>x</div></span>", "<span><div>x</div></span>");
    assert_body("<form><form></form><form>", "<form></form><form></form>");
    assert_body("<td>x</body></html>y</br>", "xy<br></br>");
}

UNIT_TEST(tells_foreign_elements_from_html)
{
    struct str page = STR("<title>a</title><svg><title>b</title><a/><path></svg><math><title>");

    assert_int_equal(count_starts(page, TAG_TITLE), 1);
    assert_int_equal(count_starts(page, TAG_SVG_TITLE), 1);
    assert_int_equal(count_starts(page, TAG_SVG_A), 1);
    assert_int_equal(count_starts(STR("<svg><foreignObject><a>"), TAG_A), 1);
    assert_body("<svg><g><![CDATA[x]]><p>y", "<svg><g>x</g></svg><p>y</p>");
}

static const struct html_event *next_of_kind(enum html_event_kind kind)
{
    const struct html_event *event;

    while ((event = html_reader_next(reader)) && event->kind != kind)
        continue;
    INVARIANT(event);
    return event;
}

UNIT_TEST(reports_context_region_line_and_breaks)
{
    html_reader_start(reader,
                      STR("<main>a<b>b</b>\r\n\r\n<div role=Navigation hidden>c</div>"
                          "<footer\r><code\n>d"),
                      NULL, 0);
    assert_int_equal(next_of_kind(HTML_TEXT)->context, IN_MAIN);
    assert_false(next_of_kind(HTML_TEXT)->after_break);
    next_of_kind(HTML_TEXT);

    const struct html_event *c = next_of_kind(HTML_TEXT);

    assert_true(c->after_break);
    assert_int_equal(c->context, IN_MAIN | IN_HIDDEN);
    assert_int_equal(c->region, REGION_NAV);
    assert_int_equal(html_reader_line(reader, c->at), 3);

    const struct html_event *d = next_of_kind(HTML_TEXT);

    assert_int_equal(d->context, IN_MAIN | IN_FOOTER | IN_CODE);
    assert_int_equal(d->depth, 5);
    assert_int_equal(html_reader_line(reader, d->at), 5);
}

UNIT_TEST(filters_marks_and_counts)
{
    struct html_filter filter = {.tags[TAG_IMG] = true, .attributes = ATTR_BIT(ATTR_ID)};
    struct arena arena = {0};

    html_reader_start(reader,
                      STR("<p><i ID='a&lt;' id=b><b>x</b></i>y<img>z<template><p></template>"),
                      &filter, 0);
    assert_str(html_value(next_of_kind(HTML_START), ATTR_ID, &arena), "a<");
    html_reader_mark(reader, IN_FIRST_MARK);
    assert_int_equal(html_reader_next(reader)->context, IN_FIRST_MARK);
    assert_int_equal(html_reader_next(reader)->tag, TAG_I);
    assert_int_equal(html_reader_next(reader)->context, 0);
    assert_false(html_has(html_reader_next(reader), ATTR_ID));
    html_reader_mark(reader, IN_FIRST_MARK);
    assert_int_equal(next_of_kind(HTML_TEXT)->context, 0);
    assert_null(html_reader_next(reader));
    assert_int_equal(html_reader_totals(reader)->elements, 7);
    assert_int_equal(html_reader_totals(reader)->max_depth, 5);
    arena_free(&arena);
}

UNIT_TEST(gathers_prose)
{
    struct html_filter filter = {.tags[TAG_A] = true, .gathers_prose = true};

    html_reader_start(reader, STR("<p>a<a>b&amp;<code>c</code></a><script>x</script><li>d"),
                      &filter, 0);

    const struct prose *prose = html_reader_prose(reader);
    uint32_t start = next_of_kind(HTML_START)->prose_at, end = next_of_kind(HTML_END)->prose_at;

    assert_str(next_of_kind(HTML_TEXT)->text, "x");
    assert_null(html_reader_next(reader));
    assert_str(buf_str(&prose->text), " ab&c d");
    assert_str(prose_between(prose, start, end), "b&c");
    assert_int_equal(prose_context(prose, start, end), IN_CODE);
    assert_int_equal(prose_context(prose, start, end - 1), 0);
}

UNIT_TEST(reports_repeated_and_late_structure_tags)
{
    html_reader_start(reader, STR("<!-- --><!doctype html><div></head><html lang=en>"), NULL, 0);
    assert_int_equal(html_reader_next(reader)->kind, HTML_DOCTYPE);
    assert_true(html_reader_next(reader)->implied);
    next_of_kind(HTML_END);
    assert_memory_equal(html_reader_next(reader)->at, "<div>", 5);
    assert_int_equal(next_of_kind(HTML_HEAD_END_TAG)->context, 0);
    assert_str(html_raw(next_of_kind(HTML_REPEATED_START), ATTR_LANG), "en");
}

/* Each of these would take hours if it were quadratic. */
UNIT_TEST(finds_the_link_after_hostile_markup)
{
    static const struct {
        const char *before, *repeated, *after;
        size_t times;
    } pages[] = {
        {"<p", " a=b c=\"d\"", ">", 100000},
        {"<script>", "xxxxxxxxxxx", "</script>", 1000000},
        {"", "<div>", "", 200000},
        {"", "<x-a></x-b></p></span>", "", 100000},
        {"<svg>", "<g></x>", "</svg>", 100000},
        {"", "<b><div><a></b>", "", 100000},
        {"", "<script><!--</script>", "", 100000},
        {"", "<noscript><p a=\"</noscript>", "", 100000},
        {"<!--", "->", "-->", 500000},
    };
    struct buf page = {0};

    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        page.len = 0;
        buf_add_cstr(&page, pages[i].before);
        for (size_t n = 0; n < pages[i].times; n++)
            buf_add_cstr(&page, pages[i].repeated);
        buf_printf(&page, "%s<area href=/after>", pages[i].after);
        assert_int_equal(count_starts(buf_str(&page), TAG_AREA), 1);
        assert_true(outline_methods_agree(reader, buf_str(&page), 0));
    }
    buf_free(&page);
}

UNIT_TEST(vector_and_plain_agree_on_random_bytes)
{
    static const char alphabet[] = "<<<>>\"\"'==//  \t\n\r\f&;#!-apb\0";
    uint64_t random = 1;
    char page[400];

    for (int round = 0; round < 3000; round++) {
        size_t length = random_below(&random, sizeof page);

        for (size_t i = 0; i < length; i++)
            page[i] =
                (char)(random_below(&random, 8) ? alphabet[random_below(&random, sizeof alphabet)]
                                                : (char)random_next(&random));
        assert_true(outline_methods_agree(reader, (struct str){page, length}, HTML_READ_COMMENTS));
    }
}

static void assert_srcset(const char *value, const char *expected)
{
    struct buf urls = {0};

    for (struct str rest = str_from(value), url; html_srcset_next(&rest, &url);)
        buf_printf(&urls, "[%.*s]", STR_ARG(url));
    assert_str(buf_str(&urls), expected);
    buf_free(&urls);
}

UNIT_TEST(splits_srcset)
{
    assert_srcset("/w_200,q_70/a.jpg 200w, /w_400,q_70/a.jpg 400w",
                  "[/w_200,q_70/a.jpg][/w_400,q_70/a.jpg]");
    assert_srcset("/a.png 1x, /b.png 2x,", "[/a.png][/b.png]");
    assert_srcset(" ,a,, b f(x, y) 2x,c", "[a][b][c]");
    assert_srcset(" , ", "");
}

UNIT_TEST(collapses_white_space)
{
    struct arena arena = {0};

    assert_str(html_collapsed(STR(" a b "), &arena), "a b");
    assert_str(html_collapsed(STR("\ta \n b  c\fd\r\n"), &arena), "a b c d");
    assert_null(html_collapsed(STR_NONE, &arena).ptr);
    for (uint64_t round = 0, random = 1; round < 5000; round++) {
        char text[PROSE_SLACK];
        struct str view = {text, random_below(&random, 36)};

        for (size_t i = 0; i < sizeof text; i++)
            text[i] = "\n   abcdefghijklmnopqrstuvwxyz\xC3"[random_below(&random, 31)];
        assert_true(str_equal(prose_collapsed(view, &arena), html_collapsed(view, &arena)));
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keeps_the_links_that_older_parsers_lose),
        cmocka_unit_test(raw_text_holds_no_elements),
        cmocka_unit_test(closes_the_head_as_a_browser_does),
        cmocka_unit_test(implies_and_repairs_end_tags),
        cmocka_unit_test(tells_foreign_elements_from_html),
        cmocka_unit_test(reports_context_region_line_and_breaks),
        cmocka_unit_test(filters_marks_and_counts),
        cmocka_unit_test(gathers_prose),
        cmocka_unit_test(reports_repeated_and_late_structure_tags),
        cmocka_unit_test(finds_the_link_after_hostile_markup),
        cmocka_unit_test(vector_and_plain_agree_on_random_bytes),
        cmocka_unit_test(splits_srcset),
        cmocka_unit_test(collapses_white_space),
    };

    reader = html_reader_new();

    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    html_reader_free(reader);
    return failures;
}
