#include <math.h>
#include <stdio.h>

#include "ring/ring.h"
#include "support/unit.h"

#define HOSTS 100000

static const struct ring_member equals[] = {
    {"w1", 1}, {"w2", 1}, {"w3", 1}, {"w4", 1}, {"w5", 1},
    {"w6", 1}, {"w7", 1}, {"w8", 1}, {"w9", 1},
};

/* Names this alike are the hard case for FNV-1a. */
static uint64_t host_position(size_t number)
{
    char name[48];

    snprintf(name, sizeof name, "site%zu.test", number);
    return ring_position(str_from(name));
}

static struct ring *build(const struct ring_member *members, size_t count)
{
    return ring_build(members, count, RING_POINTS_PER_WEIGHT);
}

static void count_loads(const struct ring_member *members, size_t count, size_t *loads)
{
    struct ring *ring = build(members, count);

    for (size_t host = 0; host < HOSTS; host++)
        loads[ring_owner(ring, host_position(host))]++;
    ring_free(ring);
}

UNIT_TEST(hashes_the_published_vectors)
{
    struct buf file = {0}, input = {0};
    struct str line, hex = STR_NONE, narrow;
    size_t count = 0;

    assert_int_equal(ring_fnv1a(STR("a")), UINT64_C(0xaf63dc4c8601ec8c));
    unit_read_public("fnv1a.tsv", &file);
    struct str rest = str_trim(str_from(buf_cstr(&file)));
    for (str_split(&rest, '\n', &line); str_split(&rest, '\n', &line); count++) {
        assert_true(str_split(&line, '\t', &hex) && str_split(&line, '\t', &narrow));
        input.len = 0;
        for (size_t i = 0; i < hex.len; i += 2)
            buf_add_byte(
                &input, (char)(16 * ascii_hex_value(hex.ptr[i]) + ascii_hex_value(hex.ptr[i + 1])));
        assert_int_equal(ring_fnv1a(buf_str(&input)), strtoull(line.ptr, NULL, 16));
    }
    assert_int_equal(count, 203);
    buf_free(&file);
    buf_free(&input);
}

UNIT_TEST(balances_eight_workers)
{
    size_t loads[8] = {0}, busiest = 0;

    count_loads(equals, 8, loads);
    for (size_t i = 0; i < 8; i++)
        busiest = MAX(busiest, loads[i]);
    print_message("busiest / mean: %.3f\n", (double)busiest * 8 / HOSTS);
    assert_in_range(busiest, HOSTS / 8, HOSTS / 8 * 12 / 10);
}

UNIT_TEST(a_ninth_takes_a_ninth_and_nothing_else_moves)
{
    struct ring *before = build(equals, 8), *after = build(equals, 9);
    size_t moved = 0;

    for (size_t host = 0; host < HOSTS; host++) {
        uint64_t position = host_position(host);
        size_t owner = ring_owner(after, position);

        /* The successor, which holds the replica, is who would take over. */
        size_t without_ninth = owner == 8 ? ring_successor(after, position, 8) : owner;
        assert_int_equal(without_ninth, ring_owner(before, position));
        moved += owner == 8;
    }
    print_message("moved: %.1f%%\n", 100.0 * (double)moved / HOSTS);
    assert_in_range(moved, HOSTS / 9 * 85 / 100, HOSTS / 9 * 115 / 100);
    ring_free(before);
    ring_free(after);
}

UNIT_TEST(weight_two_gets_twice_the_share)
{
    struct ring_member members[8];
    size_t loads[8] = {0};

    memcpy(members, equals, sizeof members);
    members[0].weight = 2;
    count_loads(members, 8, loads);
    size_t percent_of_others = 100 * loads[0] * 7 / (HOSTS - loads[0]);
    print_message("weight 2: %zu%% of the others' mean\n", percent_of_others);
    assert_in_range(percent_of_others, 180, 220);
}

UNIT_TEST(the_order_of_members_does_not_matter)
{
    const struct ring_member reversed[] = {equals[2], equals[1], equals[0]};
    struct ring *one = build(equals, 3), *other = build(reversed, 3);

    for (size_t host = 0; host < 1000; host++)
        assert_int_equal(ring_owner(one, host_position(host)),
                         2 - ring_owner(other, host_position(host)));
    ring_free(one);
    ring_free(other);
}

UNIT_TEST(wraps_round_and_may_have_no_answer)
{
    struct ring *empty = build(NULL, 0), *lone = build(&(struct ring_member){"a", 0.0001}, 1);
    struct ring *ring = ring_build(equals, 3, 1);
    size_t first, second;

    assert_int_equal(ring_owner(empty, 1), RING_NOBODY);
    assert_int_equal(ring_bounded_owner(empty, 1, NULL, 1, 1.25), RING_NOBODY);
    assert_int_equal(ring_owner(lone, 1), 0);
    assert_int_equal(ring_successor(lone, 1, 0), RING_NOBODY);
    uint64_t start = ring_point(ring, 0, &first);
    assert_true(start < ring_point(ring, 1, &second));
    assert_int_equal(ring_owner(ring, start), first);
    assert_int_equal(ring_owner(ring, start + 1), second);
    assert_int_equal(ring_owner(ring, UINT64_MAX), first);
    ring_free(empty);
    ring_free(lone);
    ring_free(ring);
}

UNIT_TEST(bounded_loads_keep_to_the_weighted_bound)
{
    const struct ring_member members[] = {{"a", 1}, {"b", 1}, {"c", 2}, {"d", 4}};
    struct ring *ring = ring_build(members, 4, 2);
    size_t loads[4] = {0}, passed_on = 0;

    for (size_t total = 1; total <= 2000; total++) {
        uint64_t position = host_position(total);
        size_t plain = ring_owner(ring, position);
        size_t owner = ring_bounded_owner(ring, position, loads, total, 1.25);
        double bound_per_weight = 1.25 * (double)total / 8;

        if (owner != plain) {
            assert_true((double)loads[plain] >= bound_per_weight * members[plain].weight);
            passed_on++;
        }
        assert_true((double)++loads[owner] <= ceil(bound_per_weight * members[owner].weight));
    }
    assert_true(passed_on > 0);
    ring_free(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hashes_the_published_vectors),
        cmocka_unit_test(balances_eight_workers),
        cmocka_unit_test(a_ninth_takes_a_ninth_and_nothing_else_moves),
        cmocka_unit_test(weight_two_gets_twice_the_share),
        cmocka_unit_test(the_order_of_members_does_not_matter),
        cmocka_unit_test(wraps_round_and_may_have_no_answer),
        cmocka_unit_test(bounded_loads_keep_to_the_weighted_bound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
