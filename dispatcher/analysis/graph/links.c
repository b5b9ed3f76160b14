#include "analysis/graph/links.h"

#include "analysis/scan.h"
#include "url/url.h"

_Static_assert(LINK_KIND_COUNT <= 16, "a packed link has four bits for its kind");

void lists_open(struct lists *lists, uint32_t last_owner)
{
    *lists = (struct lists){.last_owner = last_owner};
    lists->starts = mem_zeroed((size_t)last_owner + 2, sizeof *lists->starts);
    lists->values.capacity = 16;
    lists->values.items = mem_zeroed(lists->values.capacity, sizeof *lists->values.items);
}

static void start_lists_up_to(struct lists *lists, uint32_t owner)
{
    while (lists->filled < owner)
        lists->starts[++lists->filled] = (uint32_t)lists->values.count;
}

void lists_add(struct lists *lists, uint32_t owner, uint32_t value)
{
    start_lists_up_to(lists, owner);
    VEC_PUSH(lists->values, value);
}

void lists_close(struct lists *lists)
{
    start_lists_up_to(lists, lists->last_owner + 1);
}

void lists_free(struct lists *lists)
{
    free(lists->starts);
    VEC_FREE(lists->values);
    lists->starts = NULL;
}

/* False for the top of the page, routes of scripts and text directives, which need no element. */
static bool names_an_element(struct str fragment)
{
    return fragment.len > 0 && fragment.ptr[0] != '!' && fragment.ptr[0] != '/' &&
           !str_equal_nocase(fragment, STR("top")) &&
           (str_find_byte(fragment, '~') == STR_NOT_FOUND ||
            str_find(fragment, STR(":~:")) == STR_NOT_FOUND);
}

static void add_fragment(struct link_graph *graph, uint32_t link, struct str fragment)
{
    uint32_t raw_hash = fragment_hash(fragment), decoded_hash = raw_hash;

    if (str_find_byte(fragment, '%') != STR_NOT_FOUND) {
        struct buf decoded = {0};

        url_percent_decode(fragment, &decoded);
        decoded_hash = fragment_hash(buf_str(&decoded));
        buf_free(&decoded);
    }
    VEC_PUSH(graph->fragments, (struct fragment_link){link, raw_hash, decoded_hash, false});
}

static void visit_link(void *context, sqlite3_value **columns)
{
    struct link_graph *graph = context;
    uint32_t block = scan_id(columns[0], graph->last_block);
    uint32_t target = scan_id(columns[1], graph->last_node);
    uint32_t kind = (uint32_t)sqlite3_value_int(columns[2]) & 15;
    uint32_t flags = (uint32_t)sqlite3_value_int(columns[3]);
    uint32_t index = (uint32_t)graph->links.values.count;
    struct str text = scan_str(columns[4]);

    lists_add(&graph->links, block,
              target | kind << LINK_TARGET_BITS | (flags & LINK_NOFOLLOW) << 31);
    if (kind == LINK_ANCHOR && names_an_element(text))
        add_fragment(graph, index, text);
    else if (kind == LINK_HREFLANG && text.ptr)
        VEC_PUSH(graph->alternates,
                 (struct relation){block, target, arena_copy(&graph->text, text).ptr});
    else if (kind == LINK_NEXT)
        VEC_PUSH(graph->nexts, (struct relation){block, target, NULL});
    else if (kind == LINK_PREV)
        VEC_PUSH(graph->prevs, (struct relation){block, target, NULL});
    else if (kind == LINK_OG_IMAGE && (flags & LINK_RELATIVE))
        VEC_PUSH(graph->relative_images, index);
}

static void visit_use(void *context, sqlite3_value **columns)
{
    struct link_graph *graph = context;

    lists_add(&graph->uses, scan_id(columns[0], graph->last_node),
              scan_id(columns[1], graph->last_block));
}

void link_graph_load(struct link_graph *graph, struct db *db)
{
    graph->last_node = (uint32_t)db_integer(db, "SELECT max(id) FROM rc_url", "");
    graph->last_block = (uint32_t)db_integer(db, "SELECT max(id) FROM rc_block", "");
    lists_open(&graph->links, graph->last_block);
    lists_open(&graph->uses, graph->last_node);
    /* Without an index, each table comes in the order of its key. Kind 4 is hreflang. */
    scan_rows(db,
              "SELECT visit(block_id, target_id, kind, flags, iif(kind = 4, lower(text), fragment))"
              " FROM rc_link NOT INDEXED",
              visit_link, graph);
    scan_rows(db, "SELECT visit(url_id, block_id) FROM rc_url_block NOT INDEXED", visit_use, graph);
    lists_close(&graph->links);
    lists_close(&graph->uses);
}

void link_graph_free(struct link_graph *graph)
{
    lists_free(&graph->uses);
    lists_free(&graph->links);
    VEC_FREE(graph->fragments);
    VEC_FREE(graph->relative_images);
    VEC_FREE(graph->alternates);
    VEC_FREE(graph->nexts);
    VEC_FREE(graph->prevs);
    arena_free(&graph->text);
}

void link_graph_expand(const struct link_graph *graph, const relation_list *of_blocks,
                       relation_list *out)
{
    struct lists indexes;

    if (of_blocks->count == 0)
        return;
    lists_open(&indexes, graph->last_block);
    for (uint32_t i = 0; i < of_blocks->count; i++)
        lists_add(&indexes, of_blocks->items[i].source, i);
    lists_close(&indexes);
    for (uint32_t id = 1; id <= graph->last_node; id++)
        LIST_FOREACH (block, graph->uses, id)
            LIST_FOREACH (index, indexes, *block) {
                const struct relation *relation = &of_blocks->items[*index];

                VEC_PUSH(*out, (struct relation){id, relation->target, relation->code});
            }
    lists_free(&indexes);
}
