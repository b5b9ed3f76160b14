#include "base/hash.h"
#include "base/utf8.h"
#include "html/charset.h"
#include "support/unit.h"

static struct buf storage;

static struct decoded_page decode(struct str body, const char *content_type, unsigned options)
{
    struct decoded_page page;

    charset_decode_page(body, str_from(content_type), options, &storage, &page);
    assert_true(utf8_is_valid(page.text));
    return page;
}

#define assert_decodes(label, bytes, expected) \
    assert_str(decode(STR(bytes), "text/html; charset=" label, 0).text, expected)

UNIT_TEST(ranks_bom_header_meta_and_prolog)
{
    struct str meta = STR("<?xml encoding='koi8-r'?><meta charset=\"windows-1251\">\xC4\xEE\xEC");

    assert_decodes("iso-8859-1",
                   "\xEF\xBB\xBF"
                   "Caf\xC3\xA9",
                   "Café");
    assert_true(str_ends(decode(meta, "text/html", 0).text, STR("Дом")));
    assert_int_equal(decode(meta, "text/html; charset=nonsense", 0).source, CHARSET_FROM_META);
    assert_int_equal(decode(meta, NULL, CHARSET_XHTML).source, CHARSET_FROM_PROLOG);

    struct decoded_page page = decode(meta, "text/html;CHARSET=\"Latin1\"", 0);

    assert_string_equal(charset_name(page.used), "windows-1252");
    assert_ptr_equal(page.meta, charset_find(STR(" CP1251 ")));
}

UNIT_TEST(guesses_and_does_not_copy_utf8)
{
    struct str body = STR("<p>é");

    assert_ptr_equal(decode(body, NULL, 0).text.ptr, body.ptr);
    assert_int_equal(decode(body, NULL, 0).source, CHARSET_GUESSED);
    assert_str(decode(STR("\xE9\x80"), NULL, 0).text, "é€");
    assert_str(decode(STR_NONE, NULL, 0).text, "");
}

UNIT_TEST(uses_a_late_meta_and_says_that_it_is_late)
{
    struct buf body = {0};

    buf_printf(&body,
               "<!--%2000s<meta charset=big5>--><script>'<meta charset=gbk>'</script>"
               "<meta http-equiv=Content-Type content='text/html; charset=koi8-r'>",
               "");

    struct decoded_page page = decode(buf_str(&body), NULL, 0);

    assert_string_equal(charset_name(page.used), "KOI8-R");
    assert_true(page.meta_is_late);
    buf_free(&body);
}

UNIT_TEST(converts_each_family_and_survives_bad_bytes)
{
    assert_decodes("windows-1252", "a\x81<b>", "a\xC2\x81<b>");
    assert_decodes("windows-1250", "\x81\xE8", "\xC2\x81č");
    assert_decodes("windows-1255", "\xF9\xFF\xEC", "ש\uFFFDל");
    assert_decodes("shift_jis", "\x93\xFA\x96\x7B\\~\x87\x40\x81<a>", "日本\\~①\uFFFD<a>");
    assert_decodes("euc-jp", "\xC6\xFC\xCB\xDC", "日本");
    assert_decodes("iso-2022-jp", "\x1B$BF|K\\\x1B(B<a>", "日本<a>");
    assert_decodes("gb2312", "\xD6\xD0\xCE\xC4\x80", "中文€");
    assert_decodes("big5", "\xA4\xA4\xA4\xE5", "中文");
    assert_decodes("euc-kr", "\xC7\xD1\xB1\xDB", "한글");
    assert_decodes("tis-620", "\xE4\xB7\xC2", "ไทย");
    assert_decodes("x-mac-cyrillic", "\x84\xEE\xEC", "Дом");
    assert_decodes("utf-8",
                   "\xFF\xFE<\0\0\xD8"
                   "a\0",
                   "<\uFFFDa");
    assert_decodes("utf-8", "a\xFF<b>", "a\uFFFD<b>");
}

UNIT_TEST(a_sequence_cut_by_the_size_limit_is_no_fault)
{
    struct str body = STR("ab\xE2\x82");
    const char *utf8 = "text/html; charset=utf-8";

    assert_int_equal(decode(body, utf8, 0).first_invalid, 2);
    assert_true(decode(body, utf8, CHARSET_TRUNCATED).first_invalid == STR_NOT_FOUND);
    assert_str(decode(body, NULL, CHARSET_TRUNCATED).text, "ab");
}

UNIT_TEST(markup_after_random_bytes_survives)
{
    static const char *const labels[] = {"utf-8",  "sjis",   "euc-jp",     "gbk",           "big5",
                                         "euc-kr", "cp1258", "iso-8859-3", "x-user-defined"};
    uint64_t random = 1;

    for (size_t round = 0; round < 2000; round++) {
        uint64_t noise[2] = {random_next(&random), random_next(&random)};
        struct buf body = {0};

        buf_add(&body, (struct str){(const char *)noise, sizeof noise});
        buf_add_cstr(&body, "<a>");
        storage.len = 0;
        charset_convert(charset_find(str_from(labels[round % COUNT_OF(labels)])), buf_str(&body),
                        false, &storage);
        assert_true(utf8_is_valid(buf_str(&storage)) && str_ends(buf_str(&storage), STR("<a>")));
        buf_free(&body);
    }
}

UNIT_TEST(the_two_utf8_validators_agree)
{
    static const uint8_t edges[] = {'a',  0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1,
                                    0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xF0, 0xF1, 0xF4, 0xF5};
    const size_t count = COUNT_OF(edges);
    uint64_t random = 1;
    size_t valid = 0;

    for (size_t sequence = 0; sequence < count * count * count * count; sequence++) {
        char text[200];
        struct str bytes = {text, 64 + random_below(&random, 2) * 64 + random_below(&random, 6)};
        size_t at = random_below(&random, 3) * 60 + random_below(&random, 9);

        memset(text, 'a', sizeof text);
        for (size_t i = 0, rest = sequence; i < 4; i++, rest /= count)
            text[at + i] = (char)edges[rest % count];
        assert_int_equal(charset_is_utf8(bytes), utf8_is_valid(bytes));
        valid += at + 4 <= bytes.len && utf8_is_valid(bytes);
    }
    assert_true(valid > 300);
}

#define assert_query(label, href, expected) \
    assert_str(charset_encode_query(charset_find(STR(label)), STR(href), &storage), expected)

UNIT_TEST(encodes_only_the_query_in_the_page_encoding)
{
    assert_query("cp1251", "/дом?q=дом#дом", "/дом?q=%E4%EE%EC#дом");
    assert_query("latin1", "?é=日", "?%E9=%26%2326085%3B");
    assert_query("cp1251", "/a#?д", "/a#?д");
    assert_query("utf-8", "?д", "?д");
}

static bool is_ascii(struct str s)
{
    while (s.len && (uint8_t)s.ptr[0] < 0x80)
        s = str_skip(s, 1);
    return s.len == 0;
}

UNIT_TEST(passes_the_html5lib_encoding_cases)
{
    struct buf file = {0};
    size_t passed = 0, guessed = 0;

    unit_read_public("html5lib/encoding/tests1.dat", &file);
    unit_read_public("html5lib/encoding/tests2.dat", &file);
    unit_read_public("html5lib/encoding/test-yahoo-jp.dat", &file);
    for (struct str rest = buf_str(&file), label;
         (rest = str_skip(rest, str_find(rest, STR("#data\n")))).len;) {
        struct str body = str_skip(str_head(rest, str_find(rest, STR("\n#encoding\n"))), 6);
        struct decoded_page page = decode(body, NULL, 0);

        rest = str_skip(rest, 6 + body.len + 11);
        str_split(&rest, '\n', &label);

        /* Where nothing is declared the suite expects windows-1252, which reads ASCII alike. */
        if (page.source == CHARSET_GUESSED && is_ascii(body)) {
            guessed++;
            page.used = charset_find(STR("windows-1252"));
        }
        if (page.used == charset_find(label))
            passed++;
        else
            print_error("not %.*s: %.*s\n", STR_ARG(label), STR_ARG(str_head(body, 200)));
    }
    buf_free(&file);
    print_message("%zu passed, %zu of them undeclared ASCII\n", passed, guessed);
    assert_int_equal(passed, 82);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_bom_header_meta_and_prolog),
        cmocka_unit_test(guesses_and_does_not_copy_utf8),
        cmocka_unit_test(uses_a_late_meta_and_says_that_it_is_late),
        cmocka_unit_test(converts_each_family_and_survives_bad_bytes),
        cmocka_unit_test(a_sequence_cut_by_the_size_limit_is_no_fault),
        cmocka_unit_test(markup_after_random_bytes_survives),
        cmocka_unit_test(the_two_utf8_validators_agree),
        cmocka_unit_test(encodes_only_the_query_in_the_page_encoding),
        cmocka_unit_test(passes_the_html5lib_encoding_cases),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    buf_free(&storage);
    return failures;
}
