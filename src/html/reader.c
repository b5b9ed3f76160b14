/* The reader's loop. It deals with well-nested markup in the body by itself, and leaves the rest to
 * the full rules. */
#include "html/tree.h"

#define SHORT_PIECE 64

struct html_reader {
    struct html_event *next_event;
    struct tree tree;
    struct html_filter everything;
};

struct html_reader *html_reader_new(void)
{
    struct html_reader *reader = mem_alloc(sizeof *reader);

    tokenizer_init(&reader->tree.tokenizer);
    reader->everything.attributes = 0;
    for (size_t tag = 0; tag < TAG_COUNT; tag++)
        reader->everything.tags[tag] = true;
    return reader;
}

void html_reader_free(struct html_reader *reader)
{
    if (reader)
        tokenizer_free(&reader->tree.tokenizer);
    free(reader);
}

void html_reader_start(struct html_reader *reader, struct str page,
                       const struct html_filter *filter, unsigned options)
{
    struct tree *tree = &reader->tree;

    tokenizer_start(&tree->tokenizer, page,
                    options & HTML_READ_PLAIN     ? MARKS_PLAIN
                    : options & HTML_READ_NO_AVX2 ? MARKS_SSE2
                                                  : MARKS_FASTEST);
    tree->filter = filter ? filter : &reader->everything;
    tree->options = options;
    tree->page_length = page.len;
    tree->mode = MODE_BEFORE_HTML;
    tree->has_doctype = tree->form_is_open = tree->text_is_broken = false;
    tree->quirks = true;
    tree->top = tree->stack;
    tree->stack[0] = (struct element){0};
    memset(tree->innermost, 0, sizeof tree->innermost);
    tree->totals = (struct html_totals){0};
    reader->next_event = tree->events_end = tree->events;
}

static inline bool only_opens(const struct tree *tree, const struct token *token)
{
    uint16_t traits = tag_info[token->tag].traits;
    bool has_rule = (traits & (HAS_RULE | IS_VOID)) | (tree->top->traits & IS_FOREIGN);
    bool closes = (!!(traits & CLOSES_P) & !!tree->innermost[TAG_P]) |
                  ((token->tag == TAG_A) & !!tree->innermost[TAG_A]);

    return !(has_rule | closes | token->self_closing) && tree->mode == MODE_IN_BODY;
}

/* Takes the next token if it is the current element's end tag, written like its start tag. */
static inline bool take_matching_end_tag(struct tree *tree)
{
    struct tokenizer *t = &tree->tokenizer;
    const struct element *top = tree->top;
    size_t length = top->name.len;
    uint64_t written, name;

    /* An implied element's name is not in the page, so eight bytes of it cannot be read. */
    if (t->at + 11 > t->end || memcmp(t->page + t->at, "</", 2) != 0 || length - 1 >= 8 ||
        top->traits & ENDS_BY_RULE || t->page[t->at + 2 + length] != '>')
        return false;
    memcpy(&written, t->page + t->at + 2, sizeof written);
    memcpy(&name, top->name.ptr, sizeof name);
    if (le64toh(written ^ name) << (64 - 8 * length))
        return false;
    t->at += length + 3;
    tree_pop(tree);
    return true;
}

/* The values of a start tag's attributes last only until the next tag is read. */
static inline bool may_read_on(const struct tree *tree, const struct html_event *before)
{
    for (const struct html_event *event = before; event < tree->events_end; event++)
        if (event->kind == HTML_START || event->kind == HTML_REPEATED_START)
            return false;
    return true;
}

/* Reads tokens until a start tag is reported, or enough other events have gathered. */
static __attribute__((noinline)) void read_events(struct tree *tree)
{
    struct token token;

    while (tree->events_end < tree->events + TREE_BATCH) {
        if (take_matching_end_tag(tree))
            continue;

        const struct html_event *before = tree->events_end;

        tree->tokenizer.cdata_allowed =
            tree->top->traits & IS_FOREIGN || tree->options & HTML_READ_XHTML;
        switch (tokenizer_next(&tree->tokenizer, &token)) {
        case TOKEN_TEXT:
            if (tree->mode == MODE_IN_BODY) {
                tree_add_text(tree, &token);
                continue;
            }
            tree_take_early_text(tree, &token);
            break;
        case TOKEN_START_TAG:
            if (only_opens(tree, &token)) {
                tree_push(tree, &token, token.tag, tag_info[token.tag]);
                if (tree->top->reported)
                    return;
                continue;
            }
            tree_take_start_tag(tree, &token);
            break;
        case TOKEN_END_TAG:
            tree_take_end_tag(tree, &token);
            break;
        case TOKEN_COMMENT:
            if (tree->options & HTML_READ_COMMENTS)
                tree_add_event(tree, HTML_COMMENT, token.at, token.text);
            break;
        case TOKEN_DOCTYPE:
            tree_take_doctype(tree, &token);
            break;
        case TOKEN_NOTHING:
            break;
        case TOKEN_END:
            if (!tree_take_end(tree))
                return;
            break;
        }
        if (!may_read_on(tree, before))
            return;
    }
}

const struct html_event *html_reader_next(struct html_reader *reader)
{
    struct tree *tree = &reader->tree;

    if (reader->next_event == tree->events_end) {
        reader->next_event = tree->events_end = tree->events;
        read_events(tree);
        if (tree->events_end == tree->events)
            return NULL;
    }
    return reader->next_event++;
}

void html_reader_mark(struct html_reader *reader, uint32_t marks)
{
    struct tree *tree = &reader->tree;
    struct html_event *start = reader->next_event - 1;

    /* The element's content, and even its END, may have been read already. */
    for (struct html_event *event = start; event < tree->events_end; event++) {
        event->context |= marks;
        if (event->kind == HTML_END && event->depth == start->depth)
            return;
    }
    for (struct element *element = tree->top; element > tree->stack; element--) {
        element->context |= marks;
        if (element->depth <= start->depth) {
            element->own_context |= marks;
            return;
        }
    }
}

/* Most pieces of text are short. Copying a fixed size spares memcpy's unpredictable branches. */
static inline void add_piece(const struct tree *tree, size_t at, size_t length, struct buf *out)
{
    char *to = buf_reserve(out, length + SHORT_PIECE);

    if (__builtin_expect(length <= SHORT_PIECE && at + SHORT_PIECE <= tree->page_length, 1))
        memcpy(to, tree->tokenizer.page + at, SHORT_PIECE);
    else
        memcpy(to, tree->tokenizer.page + at, length);
    out->len += length;
}

void html_reader_add_text(const struct html_reader *reader, const struct html_event *event,
                          struct buf *out)
{
    const struct tokenizer *t = &reader->tree.tokenizer;
    size_t at = (size_t)(event->text.ptr - t->page), end = at + event->text.len;

    while (event->syntax != HTML_SYNTAX_VERBATIM &&
           marks_any(&t->marks, MARK_ENCODED, at, end - at)) {
        size_t encoded = marks_next(&t->marks, MARK_ENCODED, at);

        add_piece(&reader->tree, at, encoded - at, out);
        at = encoded +
             html_decode_one((struct str){t->page + encoded, end - encoded}, event->syntax, out);
    }
    add_piece(&reader->tree, at, end - at, out);
}

uint32_t html_reader_line(struct html_reader *reader, const char *at)
{
    const struct tokenizer *t = &reader->tree.tokenizer;

    return marks_line(&t->marks, (size_t)(at - t->page));
}

const struct html_totals *html_reader_totals(struct html_reader *reader)
{
    struct html_totals *totals = &reader->tree.totals;

    totals->elements = 0;
    for (size_t tag = 0; tag < TAG_COUNT; tag++)
        totals->elements += totals->by_tag[tag];
    return totals;
}
