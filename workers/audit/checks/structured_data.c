#include <jansson.h>

#include "audit/checks/check.h"

/* What rich results need of each type: properties, or choices of one such as "a|b". Search
 * engines change these rules now and then. */
static const struct requirement {
    const char *types, *properties;
} requirements[] = {
    {"Product", "name offers|review|aggregateRating"},
    {"Event BusinessEvent EducationEvent Festival MusicEvent SportsEvent TheaterEvent",
     "name startDate location"},
    {"Recipe", "name image"},
    {"JobPosting", "title description datePosted hiringOrganization"},
    {"VideoObject", "name thumbnailUrl uploadDate"},
    {"LocalBusiness Bakery CafeOrCoffeeShop Dentist Hotel Restaurant Store", "name address"},
};

/* Where an item is the page's own subject. Elsewhere it is only mentioned, as the product of a
 * review is, and may be brief. */
static const char *const subject_properties[] = {"@graph", "mainEntity", "video", "breadcrumb"};

void check_forget_json(struct auditor *a)
{
    json_decref(a->json_ld);
    a->json_ld = NULL;
}

static bool was_cut_short(const struct auditor *a, struct str text)
{
    struct str page = a->page.source.text;

    return !a->page.whole &&
           (size_t)(page.ptr + page.len - (text.ptr + text.len)) < strlen("</script>");
}

/* It also leaves the parsed blocks for the checks after it. */
PAGE_CHECK(JSONLD_PARSE_ERROR)
{
    size_t bytes = 0;
    json_error_t error;

    VEC_FOREACH (block, a->lists.json_blocks) {
        if (bytes + block->text.len > AUDIT_MAX_JSON_BYTES || was_cut_short(a, block->text)) {
            a->page.json_unread = true;
            continue;
        }
        bytes += block->text.len;

        json_t *value =
            json_loadb(block->text.ptr, block->text.len,
                       JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &error);

        if (!a->json_ld)
            a->json_ld = json_array();
        if (value) {
            json_array_append_new(a->json_ld, value);
            continue;
        }

        /* The message may quote half a character. */
        struct str message = str_from(error.text);

        finding_printf(a, "line %u: %.*s", block->line + (uint32_t)MAX(error.line, 1) - 1,
                       (int)utf8_valid_prefix(message), message.ptr);
    }
}

/* JSON-LD writes one value bare, and several as an array. */
static json_t *value_at(json_t *values, size_t index)
{
    return json_is_array(values) ? json_array_get(values, index) : index == 0 ? values : NULL;
}

#define FOR_EACH_VALUE(value, values) \
    for (size_t value##_index = 0; (value = value_at(values, value##_index)); value##_index++)

static bool lacks_type(json_t *node)
{
    size_t with_id_alone = json_object_get(node, "@context") ? 2 : 1;
    bool only_refers = json_object_get(node, "@id") && json_object_size(node) == with_id_alone;

    return !json_object_get(node, "@type") && !json_object_get(node, "@graph") && !only_refers;
}

PAGE_CHECK(JSONLD_CONTEXT_OR_TYPE_MISSING)
{
    static const char *const names[] = {"@context", "@type"};
    enum {
        NO_CONTEXT = 1,
        NO_TYPE = 2
    };
    json_t *block, *node, *member;
    unsigned missing = 0;

    FOR_EACH_VALUE (block, a->json_ld) {
        FOR_EACH_VALUE (node, block) {
            missing |= json_object_get(node, "@context") ? 0 : NO_CONTEXT;
            missing |= lacks_type(node) ? NO_TYPE : 0;
            FOR_EACH_VALUE (member, json_object_get(node, "@graph"))
                missing |= lacks_type(member) ? NO_TYPE : 0;
        }
    }
    if (missing)
        finding_add(a, finding_names(a, missing, names));
}

static const char *id_of(json_t *node)
{
    return json_string_value(json_object_get(node, "@id"));
}

/* Nodes with one @id are one item, wherever in the page each stands. */
static void merge_by_id(json_t *items, json_t *value, unsigned depth)
{
    const char *id = id_of(value), *name;
    json_t *child;
    size_t index;

    if (depth > AUDIT_MAX_JSON_DEPTH)
        return;
    if (id && !json_object_get(items, id))
        json_object_set_new(items, id, json_object());
    if (id)
        json_object_update_missing(json_object_get(items, id), value);
    json_array_foreach (value, index, child)
        merge_by_id(items, child, depth + 1);
    json_object_foreach (value, name, child)
        merge_by_id(items, child, depth + 1);
}

static json_t *whole_item(json_t *items, json_t *node)
{
    json_t *merged = id_of(node) ? json_object_get(items, id_of(node)) : NULL;

    return merged ? merged : node;
}

/* The first of the item's types that is listed, without its vocabulary's prefix; or absent. */
static struct str listed_type(json_t *item, const char *types)
{
    json_t *type;

    FOR_EACH_VALUE (type, json_object_get(item, "@type")) {
        struct str rest = str_from(json_string_value(type)), name = STR_NONE;

        for (struct str part; token_next(&rest, "/:", &part);)
            name = part;
        if (token_listed(str_from(types), name))
            return name;
    }
    return STR_NONE;
}

static bool has_any(json_t *item, struct str choices)
{
    for (struct str name; str_split(&choices, '|', &name);) {
        json_t *value = value_at(json_object_getn(item, name.ptr, name.len), 0);

        if (value && !json_is_null(value) &&
            !(json_is_string(value) && token_is_blank(str_from(json_string_value(value)))))
            return true;
    }
    return false;
}

static void require(struct auditor *a, json_t *item, struct str type, struct str properties)
{
    struct buf *detail = &a->scratch;

    detail->len = 0;
    for (struct str choices; token_next(&properties, "", &choices);) {
        if (has_any(item, choices))
            continue;
        if (detail->len == 0)
            buf_printf(detail, "%.*s lacks ", STR_ARG(type));
        else
            buf_add(detail, STR(", "));
        for (struct str name; str_split(&choices, '|', &name);)
            buf_printf(detail, "%.*s%s", STR_ARG(name), choices.ptr ? " or " : "");
    }
    if (detail->len && keyset_add(&a->keys, hash_str(a->seed + a->check, buf_str(detail))))
        finding_add(a, arena_copy(&a->arena, buf_str(detail)));
}

/* The item that a node stands for, the first time that it is met, however often it is referred to.
 */
static json_t *new_item(struct auditor *a, json_t *items, json_t *node)
{
    json_t *item = whole_item(items, node);

    return json_is_object(item) && keyset_add(&a->keys, auditor_key(a, a->check, (uintptr_t)item))
               ? item
               : NULL;
}

static void check_breadcrumbs(struct auditor *a, json_t *items, json_t *list)
{
    json_t *node;

    FOR_EACH_VALUE (node, json_object_get(list, "itemListElement")) {
        json_t *crumb = new_item(a, items, node);

        if (crumb)
            require(a, crumb, STR("ListItem"), STR("position"));
    }
}

static void check_items(struct auditor *a, json_t *items, json_t *nodes, unsigned depth)
{
    json_t *node;

    FOR_EACH_VALUE (node, nodes) {
        json_t *item = depth <= AUDIT_MAX_JSON_DEPTH ? new_item(a, items, node) : NULL;

        if (!item)
            continue;
        for (size_t i = 0; i < COUNT_OF(requirements); i++) {
            struct str type = listed_type(item, requirements[i].types);

            if (type.ptr)
                require(a, item, type, str_from(requirements[i].properties));
        }
        if (listed_type(item, "BreadcrumbList").ptr)
            check_breadcrumbs(a, items, item);
        for (size_t i = 0; i < COUNT_OF(subject_properties); i++)
            check_items(a, items, json_object_get(item, subject_properties[i]), depth + 1);
    }
}

PAGE_CHECK(JSONLD_REQUIRED_MISSING)
{
    json_t *block;

    if (!a->json_ld || !a->page.whole || a->page.json_unread)
        return;

    json_t *items = json_object();

    merge_by_id(items, a->json_ld, 0);
    FOR_EACH_VALUE (block, a->json_ld)
        check_items(a, items, block, 0);
    json_decref(items);
}

PAGE_CHECK(STRUCTURED_DATA_ABSENT)
{
    if (a->page.whole && a->lists.json_blocks.count == 0 && !a->page.has_microdata)
        finding_add(a, STR_NONE);
}
