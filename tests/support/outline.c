#include "support/outline.h"

#include "base/hash.h"

void outline_add_name(struct str written, struct buf *out)
{
    size_t start = out->len;

    html_decode(written, HTML_SYNTAX_RAW, out);
    for (size_t i = start; i < out->len; i++)
        out->ptr[i] = ascii_lower(out->ptr[i]);
}

static void add_attributes(struct str source, struct buf *out)
{
    for (struct str name, value; html_attribute_next(&source, &name, &value);) {
        buf_add_byte(out, ' ');
        outline_add_name(name, out);
        buf_add_cstr(out, "=\"");
        html_decode(value, HTML_SYNTAX_ATTRIBUTE, out);
        buf_add_byte(out, '"');
    }
}

void outline_page(struct html_reader *reader, struct str page, unsigned options, struct buf *out)
{
    size_t open[TAG_COUNT] = {0};

    html_reader_start(reader, page, NULL, options);
    for (const struct html_event *event; (event = html_reader_next(reader));) {
        INVARIANT(event->at >= page.ptr && event->at <= page.ptr + page.len);
        if (event->kind == HTML_TEXT)
            html_decode(event->text, event->syntax, out);
        if (event->kind != HTML_START && event->kind != HTML_END)
            continue;
        INVARIANT(event->depth >= 1 && event->depth <= HTML_MAX_DEPTH);
        INVARIANT(event->kind == HTML_START || open[event->tag] > 0);
        open[event->tag] += event->kind == HTML_START ? 1 : SIZE_MAX;
        buf_add_cstr(out, event->kind == HTML_START ? "<" : "</");
        outline_add_name(event->text, out);
        if (event->kind == HTML_START)
            add_attributes(event->attributes.source, out);
        buf_add_byte(out, '>');
    }
    for (size_t tag = 0; tag < TAG_COUNT; tag++)
        INVARIANT(open[tag] == 0);
}

/* With `gathers`, the reader takes its fast lane and gathers the prose; without, it reads by the
 * full rules and the prose is put together here. The hash must be the same. */
static uint64_t hash_page(struct html_reader *reader, struct str page, unsigned options,
                          bool gathers)
{
    struct html_filter filter = {.gathers_prose = gathers, .attributes = ATTR_BIT(ATTR_ID)};
    struct buf prose = {0};
    bool after_break = false;
    uint64_t hash = 0;

    for (size_t tag = 0; tag < TAG_COUNT; tag++)
        filter.tags[tag] = tag != TAG_SPAN && tag != TAG_DIV;
    html_reader_start(reader, page, &filter, options);
    for (const struct html_event *event; (event = html_reader_next(reader));) {
        bool is_text = event->kind == HTML_TEXT;

        after_break |= is_text && event->after_break;
        if (is_text && !(event->context & NOT_PROSE)) {
            INVARIANT(!gathers);
            buf_add(&prose, after_break ? STR(" ") : STR(""));
            html_decode(event->text, event->syntax, &prose);
            after_break = false;
            continue;
        }

        const uint64_t fields[] = {event->kind,
                                   event->tag,
                                   event->region,
                                   event->implied,
                                   event->depth,
                                   event->context,
                                   event->attributes.present,
                                   html_reader_line(reader, event->at),
                                   gathers ? event->prose_at : prose.len};

        hash = hash_str(hash, (struct str){(const char *)fields, sizeof fields});
        hash = hash_str(hash, event->text);
        for (uint64_t rest = event->attributes.present; rest; rest &= rest - 1)
            hash = hash_str(hash, event->attributes.values[__builtin_ctzll(rest)]);
    }
    hash = hash_str(hash, buf_str(gathers ? &html_reader_prose(reader)->text : &prose));
    buf_free(&prose);
    return hash;
}

bool outline_methods_agree(struct html_reader *reader, struct str page, unsigned options)
{
    uint64_t plain = hash_page(reader, page, options | HTML_READ_PLAIN, false);

    return plain == hash_page(reader, page, options | HTML_READ_NO_AVX2, true) &&
           plain == hash_page(reader, page, options, true);
}
