#include <jansson.h>

#include "base/hash.h"
#include "support/unit.h"
#include "url/url.h"

#define BASE "http://shop.test/a/b/page.html?sort=1"

static void add_whole_url(const struct url *url, struct buf *out)
{
    size_t scheme_length = (size_t)(url->host.ptr - url->href.ptr);

    buf_add(out, str_head(url->href, scheme_length));
    if (url->userinfo.ptr)
        buf_printf(out, "%.*s@", STR_ARG(url->userinfo));
    buf_add(out, str_skip(url->href, scheme_length));
    if (url->fragment.ptr)
        buf_printf(out, "#%.*s", STR_ARG(url->fragment));
}

/* Leaves in `out` the URL as a browser shows it, or nothing. */
static enum url_status resolve(struct str input, const char *base_text, struct buf *out)
{
    struct buf base_storage = {0}, storage = {0};
    struct url base, url;

    if (base_text)
        assert_int_equal(url_parse(str_from(base_text), NULL, &base_storage, &base), URL_OK);
    enum url_status status = url_parse(input, base_text ? &base : NULL, &storage, &url);
    out->len = 0;
    if (status == URL_OK)
        add_whole_url(&url, out);
    buf_free(&base_storage);
    buf_free(&storage);
    return status;
}

UNIT_TEST(resolves_as_a_browser_does)
{
    static const char *const cases[][2] = {
        {"", BASE},
        {"#top", BASE "#top"},
        {"?", "http://shop.test/a/b/page.html?"},
        {"?z=1&a=2&flag", "http://shop.test/a/b/page.html?z=1&a=2&flag"},
        {"item", "http://shop.test/a/b/item"},
        {"./.hidden/..x", "http://shop.test/a/b/.hidden/..x"},
        {"..", "http://shop.test/a/"},
        {"../../../../up", "http://shop.test/up"},
        {"x/%2E%2e/y/.", "http://shop.test/a/b/y/"},
        {"x//../y", "http://shop.test/a/b/x/y"},
        {"\\one\\two?a\\b", "http://shop.test/one/two?a\\b"},
        {" \n\t/t\nwo\r\n", "http://shop.test/two"},
        {"/sale/50%-off/end%", "http://shop.test/sale/50%-off/end%"},
        {"/a b/é^'?q=a b'é#c d`", "http://shop.test/a%20b/%C3%A9%5E'?q=a%20b%27%C3%A9#c%20d%60"},
        {"/wiki/Help:Index", "http://shop.test/wiki/Help:Index"},
        {"http:item", "http://shop.test/a/b/item"},
        {"https:other.test", "https://other.test/"},
        {"//shop.test", "http://shop.test/"},
        {"HTTPS://Other.TEST:443?x", "https://other.test/?x"},
        {"http://other.test:00443", "http://other.test:443/"},
        {"http://me:p@ss@other.test:/", "http://me:p%40ss@other.test/"},
        {"http://Bücher.test/a", "http://xn--bcher-kva.test/a"},
        {"http://r3---a_b.straße.test", "http://r3---a_b.xn--strae-oqa.test/"},
        {"http://日本語。ＪＰ", "http://xn--wgv71a119e.jp/"},
        {"http://0x7f.1/", "http://127.0.0.1/"},
        {"http://3232235777./", "http://192.168.1.1/"},
        {"http://[0:0:0:0:0:FFFF:1.2.3.4]:81", "http://[::ffff:102:304]:81/"},
        {"http://[1:0:0:2:0:0:0:0]", "http://[1:0:0:2::]/"},
    };
    struct buf text = {0};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        resolve(str_from(cases[i][0]), BASE, &text);
        assert_str(buf_str(&text), cases[i][1]);
    }
    buf_free(&text);
}

UNIT_TEST(says_why_it_refuses)
{
    static const char *const invalid[] = {
        "http://",          "http://a b/",       "http://a:65536/", "http://a:x/", "http://[::1",
        "http://1.2.3.256", "http://name.09/",   "http://me@/",     "http://%00/", "http://[",
        "http://é b.test/", "http://é%2Fb.test", "http://\xff/",
    };
    static const char *const foreign[] = {"mailto:a@b", "data:,x", "Java\nScript:f()", "ftp://a/"};
    struct buf text = {0}, input = {0};

    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        if (resolve(str_from(invalid[i]), BASE, &text) != URL_INVALID)
            fail_msg("%s became %s", invalid[i], buf_cstr(&text));
    for (size_t i = 0; i < COUNT_OF(foreign); i++)
        assert_int_equal(resolve(str_from(foreign[i]), BASE, &text), URL_OTHER_SCHEME);
    assert_int_equal(resolve(STR("/relative"), NULL, &text), URL_INVALID);

    buf_printf(&input, "http://a/%0*d", URL_MAX_BYTES - 9, 0);
    assert_int_equal(resolve(buf_str(&input), NULL, &text), URL_OK);
    buf_add_byte(&input, 'x');
    assert_int_equal(resolve(buf_str(&input), NULL, &text), URL_TOO_LONG);
    buf_free(&input);
    buf_free(&text);
}

UNIT_TEST(names_the_parts)
{
    struct buf storage = {0};
    struct url url;

    assert_int_equal(url_parse(STR("https://u:p@A.test.:8443/x?y#z"), NULL, &storage, &url),
                     URL_OK);
    assert_string_equal(url.href.ptr, "https://a.test.:8443/x?y");
    assert_str(url.origin, "https://a.test.:8443");
    assert_str(url_hostname(&url), "a.test");
    assert_str(url.path, "/x");
    assert_str(url.query, "y");
    assert_str(url_target(&url), "/x?y");
    assert_str(url.fragment, "z");
    assert_str(url.userinfo, "u:p");
    assert_int_equal(url.port, 8443);
    assert_true(url.https && !url.default_port && !url.host_is_address);

    assert_true(url_split(STR("http://[::1]/"), &url));
    assert_int_equal(url.port, 80);
    assert_true(url.default_port && url.host_is_address && !url.query.ptr && !url.fragment.ptr);
    assert_false(url_split(STR("http://a.test"), &url));
    assert_false(url_split(STR("http://me@a.test/"), &url));
    assert_false(url_split(STR("/page"), &url));
    buf_free(&storage);
}

UNIT_TEST(finds_registrable_domains)
{
    assert_str(url_registrable_domain(STR("a.b.example.co.uk")), "example.co.uk");
    assert_str(url_registrable_domain(STR("www.me.github.io")), "me.github.io");
    assert_str(url_registrable_domain(STR("blog.shop.test")), "shop.test");
    assert_str(url_registrable_domain(STR("localhost")), "localhost");
    assert_str(url_registrable_domain(STR("127.0.0.1")), "127.0.0.1");
}

UNIT_TEST(drops_named_parameters)
{
    static const char *const cases[][2] = {
        {"http://a/?z=1&utm_source=x&a=%20&flag", "http://a/?z=1&a=%20&flag"},
        {"http://a/p?sid&utm_=1", "http://a/p"},
        {"http://a/p?sid=1&", "http://a/p"},
        {"http://a/?f%5B0%5D=1&side=sid", "http://a/?side=sid"},
    };
    char *names[] = {"utm_*", "sid", "f[0]"};
    struct buf out = {0};
    struct url url;

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(url_split(str_from(cases[i][0]), &url));
        assert_str(url_without_params(&url, names, COUNT_OF(names), &out), cases[i][1]);
    }
    assert_true(url_split(STR("http://a/?b&&utm=1"), &url));
    assert_ptr_equal(url_without_params(&url, names, COUNT_OF(names), &out).ptr, url.href.ptr);
    buf_free(&out);
}

/* A backslash in the fragment changes no href, but it makes the parser go segment by segment. */
UNIT_TEST(short_cuts_agree_with_the_long_way_and_hrefs_are_stable)
{
    static const char *const pieces[] = {
        "/", "/", "//", ".", "..", "../", "./", "a", "B.c", "?", " ", "é", ":", "@", "80", "http:",
    };
    struct buf input = {0}, quick = {0}, slow = {0}, again = {0};
    uint64_t seed = 1;

    for (int round = 0; round < 30000; round++) {
        input.len = 0;
        for (uint64_t count = random_below(&seed, 8); count > 0; count--)
            buf_add_cstr(&input, pieces[random_below(&seed, COUNT_OF(pieces))]);
        buf_add_byte(&input, '#');
        enum url_status status = resolve(buf_str(&input), BASE, &quick);
        buf_add_byte(&input, '\\');
        assert_int_equal(resolve(buf_str(&input), BASE, &slow), status);
        if (status != URL_OK)
            continue;
        assert_str(str_head(buf_str(&slow), slow.len - 1), buf_cstr(&quick));
        assert_int_equal(resolve(buf_str(&quick), NULL, &again), URL_OK);
        assert_str(buf_str(&again), buf_cstr(&quick));
    }
    buf_free(&input);
    buf_free(&quick);
    buf_free(&slow);
    buf_free(&again);
}

UNIT_TEST(passes_the_web_platform_tests)
{
    struct buf file = {0}, text = {0};
    struct str line;
    size_t total = 0, passed = 0;

    unit_read_public("urls.jsonl", &file);
    for (struct str rest = str_trim(buf_str(&file)); str_split(&rest, '\n', &line); total++) {
        json_t *row = json_loadb(line.ptr, line.len, JSON_ALLOW_NUL, NULL);
        json_t *input = json_object_get(row, "input");

        assert_non_null(input);
        resolve((struct str){json_string_value(input), json_string_length(input)},
                json_string_value(json_object_get(row, "base")), &text);
        if (str_equal(buf_str(&text), str_from(json_string_value(json_object_get(row, "href")))))
            passed++;
        else
            print_error("%.*s gave \"%s\"\n", STR_ARG(line), buf_cstr(&text));
        json_decref(row);
    }
    print_message("%zu of %zu public URL cases\n", passed, total);
    assert_int_equal(total, 445);
    assert_int_equal(passed, total);
    buf_free(&file);
    buf_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resolves_as_a_browser_does),
        cmocka_unit_test(says_why_it_refuses),
        cmocka_unit_test(names_the_parts),
        cmocka_unit_test(finds_registrable_domains),
        cmocka_unit_test(drops_named_parameters),
        cmocka_unit_test(short_cuts_agree_with_the_long_way_and_hrefs_are_stable),
        cmocka_unit_test(passes_the_web_platform_tests),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
