#include "html/name_table.h"

#include "base/hash.h"

#define AS_NAME(suffix, name) {name, sizeof(name) - 1},
static const struct str tag_names[] = {{"", 0}, HTML_TAGS(AS_NAME){"a", 1}, {"title", 5}, {"", 0}};
static const struct str attribute_names[] = {{"", 0}, HTML_ATTRIBUTES(AS_NAME)};
#undef AS_NAME

_Static_assert(COUNT_OF(tag_names) == TAG_COUNT, "each tag has a name");
_Static_assert(ATTR_COUNT <= 64, "a set of attributes is one word");

struct str html_tag_name(enum html_tag tag)
{
    return tag_names[tag];
}

static uint64_t lower_case_word(struct str name)
{
    uint64_t word = 0;

    for (size_t i = 0; i < MIN(name.len, 8); i++)
        word |= (uint64_t)(uint8_t)ascii_lower(name.ptr[i]) << 8 * i;
    return word;
}

static bool place_all(struct name_table *table, size_t count)
{
    memset(table->slots, 0, sizeof table->slots);
    for (size_t id = 1; id < count; id++) {
        size_t slot = name_table_slot(table, table->words[id] + table->names[id].len);

        if (table->slots[slot])
            return false;
        table->slots[slot] = (uint8_t)id;
    }
    return true;
}

/* A few hundred tries find a multiplier without collisions, so the lists can change freely. */
static void init(struct name_table *table, const struct str *names, size_t count)
{
    uint64_t random = 0;
    unsigned tries = 0;

    table->names = names;
    for (size_t id = 0; id < count; id++)
        table->words[id] = lower_case_word(names[id]);
    do {
        tries++;
        INVARIANT(tries < 1000000); /* two names share their length and first eight bytes */
        table->multiplier = random_next(&random);
    } while (!place_all(table, count));
}

void name_table_init_tags(struct name_table *table)
{
    init(table, tag_names, TAG_SVG_A);
}

void name_table_init_attributes(struct name_table *table)
{
    init(table, attribute_names, ATTR_COUNT);
}

uint8_t name_table_find(const struct name_table *table, struct str name)
{
    if (name.len > NAME_MAX_BYTES)
        return 0;

    uint8_t id = table->slots[name_table_slot(table, lower_case_word(name) + name.len)];

    return str_equal_nocase(name, table->names[id]) ? id : 0;
}
