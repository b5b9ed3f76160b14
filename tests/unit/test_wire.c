#include "support/unit.h"

#include "base/hash.h"
#include "wire/message.h"
#include "wire/record.h"

#define SEED 7

static void add_links(struct result *result, struct arena *strings, const char *folder, int count,
                      enum link_region region, uint32_t first_line)
{
    for (int i = 0; i < count; i++) {
        struct str target = arena_printf(strings, "http://a.test/%s/%d", folder, i);

        VEC_PUSH(result->links, (struct link){
                                    .target = target,
                                    .fragment = i % 3 ? STR_NONE : STR(""),
                                    .text = arena_printf(strings, "link %d", i),
                                    .fingerprint = hash_str(SEED, target),
                                    .line = first_line + (uint32_t)(i ^ 1),
                                    .region = (uint8_t)region,
                                });
    }
}

static void make_page(struct result *result, struct arena *strings, const char *folder,
                      int own_links)
{
    result_reset(result);
    result->state = STATE_DONE;
    result->flags = RESULT_PAGE;
    result->page.title = STR("Title");
    add_links(result, strings, folder, own_links, REGION_MAIN, 1);
    add_links(result, strings, "menu", 100, REGION_FOOTER, (uint32_t)own_links + 10);
    VEC_PUSH(result->findings,
             (struct finding){5, (uint32_t)own_links + 40, STR_NONE, STR("of a link")});
    VEC_PUSH(result->findings, (struct finding){6, FINDING_NO_LINK, STR_NONE, STR("of the page")});
}

UNIT_TEST(a_result_comes_back_whole)
{
    struct arena strings = {0};
    struct result page = {0}, read = {0}, items = {0};
    struct packed_result packed = {0};
    struct buf batch = {0};
    block_list blocks = {0};
    size_t links = 0, findings = 0;

    make_page(&page, &strings, "own", 300);
    record_pack(&page, SEED, &packed);
    record_put_result(&batch, &packed);

    struct reader in = {.rest = buf_str(&batch)};

    assert_int_equal(record_get_type(&in), RECORD_RESULT);
    assert_true(record_get_result(&in, &read, &blocks) && !reader_has_more(&in));
    assert_str(read.page.title, "Title");
    assert_null(read.page.h1.ptr);
    assert_int_equal(read.bytes, -1);
    VEC_FOREACH (block, blocks) {
        assert_true(record_unpack_block(block, &items));
        VEC_FOREACH (finding, items.findings) {
            assert_int_equal(finding->check, finding->link == FINDING_NO_LINK ? 6 : 5);
            assert_true(finding->link == FINDING_NO_LINK || links + finding->link == 340);
            findings++;
        }
        VEC_FOREACH (link, items.links) {
            const struct link *sent = &page.links.items[links++];

            assert_str(link->target, sent->target.ptr);
            assert_str(link->text, sent->text.ptr);
            assert_int_equal(!link->fragment.ptr, !sent->fragment.ptr);
            assert_int_equal(block->line + link->line, sent->line);
            assert_int_equal(link->region, sent->region);
        }
    }
    assert_int_equal(links, 400);
    assert_int_equal(findings, 2);

    for (size_t length = 1; length < batch.len; length += 37) {
        in = (struct reader){.rest = str_skip(str_head(buf_str(&batch), length), 1)};
        assert_false(record_get_result(&in, &read, &blocks));
    }
    result_free(&page);
    result_free(&read);
    result_free(&items);
    packed_result_free(&packed);
    buf_free(&batch);
    VEC_FREE(blocks);
    arena_free(&strings);
}

UNIT_TEST(a_menu_gives_the_same_blocks_wherever_it_stands)
{
    struct arena strings = {0};
    struct result page = {0}, items = {0};
    struct packed_result first = {0}, second = {0};
    size_t shared_links = 0;

    make_page(&page, &strings, "one", 7);
    record_pack(&page, SEED, &first);
    make_page(&page, &strings, "two", 30);
    record_pack(&page, SEED, &second);
    VEC_FOREACH (a, first.blocks)
        VEC_FOREACH (b, second.blocks)
            if (a->fingerprint == b->fingerprint && record_unpack_block(a, &items))
                shared_links += items.links.count;
    assert_int_equal(shared_links, 100);
    result_free(&page);
    result_free(&items);
    packed_result_free(&first);
    packed_result_free(&second);
    arena_free(&strings);
}

UNIT_TEST(a_target_is_spelled_out_once_for_each_kind_of_link)
{
    struct link link = {.target = STR("http://a.test/"), .fingerprint = 1};
    struct result page = {0}, items = {0};
    struct packed_result packed = {0};

    VEC_PUSH(page.links, link);
    VEC_PUSH(page.links, link);
    link.kind = LINK_IMAGE;
    VEC_PUSH(page.links, link);
    record_pack(&page, SEED, &packed);
    assert_true(record_unpack_block(packed.blocks.items, &items));
    assert_str(items.links.items[0].target, "http://a.test/");
    assert_null(items.links.items[1].target.ptr);
    assert_str(items.links.items[2].target, "http://a.test/");
    result_free(&page);
    result_free(&items);
    packed_result_free(&packed);
}

UNIT_TEST(a_lost_message_shows_in_the_numbers)
{
    struct numbering sender = {0}, receiver = {0};
    struct message read;

    for (uint32_t host = 1; host <= 3; host++) {
        struct buf bytes = {0};

        message_encode(
            &(struct message){.type = MESSAGE_GRANT, .tenure = {.host = host, .terms.rate = 0.5}},
            &bytes);
        numbering_stamp(&sender, &bytes);
        assert_false(message_decode(str_head(buf_str(&bytes), bytes.len - 1), &read));
        assert_true(message_decode(buf_str(&bytes), &read));
        assert_true(read.tenure.host == host && read.tenure.terms.rate == 0.5 &&
                    !read.tenure.cookies.ptr);
        if (host != 2)
            assert_int_equal(numbering_accept(&receiver, &read), host == 1);
        buf_free(&bytes);
    }
}

UNIT_TEST(a_hello_of_another_protocol_still_names_its_version)
{
    struct message read;

    assert_true(message_decode(STR("\1\0\0\0\0\x63\4"
                                   "9.9"
                                   "whatever comes next"),
                               &read));
    assert_int_equal(read.hello.protocol, 99);
    assert_str(read.hello.version, "9.9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_comes_back_whole),
        cmocka_unit_test(a_menu_gives_the_same_blocks_wherever_it_stands),
        cmocka_unit_test(a_target_is_spelled_out_once_for_each_kind_of_link),
        cmocka_unit_test(a_lost_message_shows_in_the_numbers),
        cmocka_unit_test(a_hello_of_another_protocol_still_names_its_version),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
