/* The reader against Gumbo, a full HTML5 parser. With files as arguments, it compares those. */
#include <gumbo.h>

#include "base/file.h"
#include "base/hash.h"
#include "support/outline.h"
#include "support/unit.h"

#define PICK(random, array) (array)[random_below(random, COUNT_OF(array))]
#define SOUP_TOKENS 24

static bool is_element(const GumboNode *node)
{
    return node->type == GUMBO_NODE_ELEMENT || node->type == GUMBO_NODE_TEMPLATE;
}

static struct str gumbo_name(const GumboElement *element)
{
    GumboStringPiece written = element->original_tag;

    if (element->tag != GUMBO_TAG_UNKNOWN)
        return str_from(gumbo_normalized_tagname(element->tag));
    gumbo_tag_from_original_text(&written);
    return (struct str){written.data, written.length};
}

static void outline_gumbo(const GumboNode *node, struct buf *out)
{
    const GumboElement *element = &node->v.element;

    if (!is_element(node)) {
        if (node->type != GUMBO_NODE_COMMENT)
            buf_add_cstr(out, node->v.text.text);
        return;
    }
    buf_add_byte(out, '<');
    outline_add_name(gumbo_name(element), out);
    for (unsigned i = 0; i < element->attributes.length; i++) {
        const GumboAttribute *attribute = element->attributes.data[i];

        buf_add_byte(out, ' ');
        outline_add_name(str_from(attribute->name), out);
        buf_printf(out, "=\"%s\"", attribute->value);
    }
    buf_add_byte(out, '>');
    for (unsigned i = 0; i < element->children.length; i++)
        outline_gumbo(element->children.data[i], out);
    buf_add_cstr(out, "</");
    outline_add_name(gumbo_name(element), out);
    buf_add_byte(out, '>');
}

static void remove_space(struct buf *outline)
{
    size_t kept = 0;

    for (size_t i = 0; i < outline->len; i++)
        if (!ascii_is_space(outline->ptr[i]))
            outline->ptr[kept++] = outline->ptr[i];
    outline->len = kept;
}

static bool has_same_tree(struct html_reader *reader, struct str page, bool space_counts)
{
    GumboOutput *gumbo = gumbo_parse_with_options(&kGumboDefaultOptions, page.ptr, page.len);
    struct buf ours = {0}, theirs = {0};
    size_t at = 0;

    outline_page(reader, page, 0, &ours);
    outline_gumbo(gumbo->root, &theirs);
    if (!space_counts) {
        remove_space(&ours);
        remove_space(&theirs);
    }
    while (at < MIN(ours.len, theirs.len) && ours.ptr[at] == theirs.ptr[at])
        at++;

    bool same = at == ours.len && at == theirs.len;

    if (!same)
        print_error("ours:  %.120s\nGumbo: %.120s\n", buf_cstr(&ours) + at - MIN(at, 60),
                    buf_cstr(&theirs) + at - MIN(at, 60));
    gumbo_destroy_output(&kGumboDefaultOptions, gumbo);
    buf_free(&ours);
    buf_free(&theirs);
    return same;
}

/* In a shape, B stands for any block content and I for any inline content. */
static void add_shape(uint64_t *random, const char *shape, int depth, struct buf *page)
{
    static const char *const blocks[] = {
        "BB",
        "<p>I",
        "<p>I</p>",
        "<div>B</div>",
        "<ul><li>B<li>I</ul>",
        "<dl><dt>I<dd>B</dl>",
        "<table><tr><td>B<th>I<tr><td>B</table>",
        "<h2>I</h2>",
        "<nav>B<hr>B</nav>",
        "<table><caption>I</caption><col><thead><td>I<tbody><tr><td>B</table>",
        "<pre>\nI</pre>",
        "<template>B</template>",
        "<section>I</x-y></span></section>",
        "<svg><foreignobject><div>B</div></foreignobject></svg>"};
    static const char *const inlines[] = {"II",
                                          "x &amp y&#x41;&notit; <",
                                          "<b>I</b>",
                                          "<SPAN a=1 b='2' c = \"&lt\">I</span>",
                                          "<a href=?a&copy=1>z</a>",
                                          "<img src=x/>",
                                          "<br/>",
                                          "<!-- <p> -->",
                                          "<x-y>I</x-y>",
                                          "<script>a<b</script>",
                                          "<textarea>\n<p>&lt;</textarea>",
                                          "\r\n",
                                          "<select><option>a<optgroup><option>b<optgroup></select>",
                                          "<svg><title>t</title><path/><g></svg>",
                                          "<math><mi>x</mi></math>"};

    for (; *shape; shape++) {
        if (*shape != 'B' && *shape != 'I')
            buf_add_byte(page, *shape);
        else if (depth > 0)
            add_shape(random, *shape == 'B' ? PICK(random, blocks) : PICK(random, inlines),
                      depth - 1, page);
    }
}

UNIT_TEST(builds_the_same_tree_from_markup_with_optional_tags)
{
    struct html_reader *reader = html_reader_new();
    struct buf page = {0};
    uint64_t random = 1;

    for (int round = 0; round < 3000; round++) {
        page.len = 0;
        add_shape(&random, round % 2 ? "<!doctype html><title>t</title>BBB" : "<body>BBB", 6,
                  &page);
        /* The reader drops white space that comes before the body. */
        if (!has_same_tree(reader, buf_str(&page), round % 2 == 0) ||
            !outline_methods_agree(reader, buf_str(&page), 0))
            fail_msg("%s", buf_cstr(&page));
    }
    buf_free(&page);
    html_reader_free(reader);
}

/* Of each numbered element: that it exists, and where. */
enum {
    EXISTS = 1,
    SEEN_IN_HEAD = 2,
    SEEN_IN_TEMPLATE = 4,
    SEEN_FOREIGN = 8
};

static void locate_in_gumbo(const GumboNode *node, uint8_t within, uint8_t *places)
{
    if (!is_element(node))
        return;

    const GumboElement *element = &node->v.element;
    const GumboAttribute *id = gumbo_get_attribute(&element->attributes, "id");

    within |= element->tag == GUMBO_TAG_HEAD ? SEEN_IN_HEAD : 0;
    within |= node->type == GUMBO_NODE_TEMPLATE ? SEEN_IN_TEMPLATE : 0;
    if (id && !places[id->value[0] - 'A'])
        places[id->value[0] - 'A'] =
            within | (element->tag_namespace == GUMBO_NAMESPACE_HTML ? 0 : SEEN_FOREIGN);
    for (unsigned i = 0; i < element->children.length; i++)
        locate_in_gumbo(element->children.data[i], within, places);
}

static bool places_agree(struct html_reader *reader, struct str page)
{
    GumboOutput *gumbo = gumbo_parse_with_options(&kGumboDefaultOptions, page.ptr, page.len);
    uint8_t ours[SOUP_TOKENS] = {0}, theirs[SOUP_TOKENS] = {0};

    locate_in_gumbo(gumbo->root, EXISTS, theirs);
    gumbo_destroy_output(&kGumboDefaultOptions, gumbo);
    html_reader_start(reader, page, NULL, 0);
    for (const struct html_event *event; (event = html_reader_next(reader));)
        if (event->kind == HTML_START && html_has(event, ATTR_ID))
            ours[event->attributes.values[ATTR_ID].ptr[0] - 'A'] =
                EXISTS | (event->context & IN_HEAD ? SEEN_IN_HEAD : 0) |
                (event->context & IN_TEMPLATE ? SEEN_IN_TEMPLATE : 0) |
                (event->tag >= TAG_SVG_A ? SEEN_FOREIGN : 0);
    return memcmp(ours, theirs, sizeof ours) == 0;
}

/* Formatting elements and forms are left out, since repairing them is where the reader is known to
 * be simpler; so are select, noscript and </p>, whose rules changed after Gumbo was written.
 * There is one unknown name only, because Gumbo lets any such end tag close any such element. */
UNIT_TEST(finds_the_same_elements_in_tag_soup)
{
    static const char *const audited[] = {"link", "meta", "img", "h1", "area", "base", "video"};
    static const char *const soup[] = {"x",
                                       " ",
                                       "<div>",
                                       "</div>",
                                       "<p>",
                                       "<span>",
                                       "</span>",
                                       "<li>",
                                       "</li>",
                                       "<ul>",
                                       "</h2>",
                                       "<head>",
                                       "</head>",
                                       "<body>",
                                       "</body>",
                                       "<svg>",
                                       "</svg>",
                                       "<math>",
                                       "</math>",
                                       "<g>",
                                       "</g>",
                                       "<table>",
                                       "</table>",
                                       "<td>",
                                       "<tr>",
                                       "<title>",
                                       "</title>",
                                       "<title>t</title>",
                                       "<script>",
                                       "</script>",
                                       "</script>",
                                       "<!--",
                                       "-->",
                                       "-->",
                                       "<template>",
                                       "</template>",
                                       "<style>a</style>",
                                       "<button>",
                                       "<![CDATA[",
                                       "]]>",
                                       "<br>"};
    struct html_reader *reader = html_reader_new();
    struct buf page = {0};
    uint64_t random = 2;
    int differing = 0;

    for (int round = 0; round < 10000; round++) {
        page.len = 0;
        for (int i = 0; i < SOUP_TOKENS; i++) {
            if (random_below(&random, 4) == 0)
                buf_printf(&page, "<%s id=%c>", PICK(&random, audited), 'A' + i);
            else
                buf_add_cstr(&page, PICK(&random, soup));
        }
        assert_true(outline_methods_agree(reader, buf_str(&page), 0));
        if (!places_agree(reader, buf_str(&page)) && differing++ < 10)
            print_error("%s\n", buf_cstr(&page));
    }
    buf_free(&page);
    html_reader_free(reader);
    assert_int_equal(differing, 0);
}

static int compare_files(char **paths, int count)
{
    struct html_reader *reader = html_reader_new();
    struct buf page = {0};
    struct error error;
    int same = 0;

    for (int i = 0; i < count; i++) {
        page.len = 0;
        if (!file_read(paths[i], SIZE_MAX, &page, &error))
            error_report(&error);
        else if (has_same_tree(reader, buf_str(&page), false))
            same++;
        else
            print_error("in %s\n", paths[i]);
    }
    print_message("%d of %d pages have Gumbo's tree\n", same, count);
    buf_free(&page);
    html_reader_free(reader);
    return same != count;
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(builds_the_same_tree_from_markup_with_optional_tags),
        cmocka_unit_test(finds_the_same_elements_in_tag_soup),
    };

    return argc > 1 ? compare_files(argv + 1, argc - 1) : cmocka_run_group_tests(tests, NULL, NULL);
}
