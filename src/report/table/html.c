/* Tables as one self-contained HTML page. */
#include "report/escape.h"
#include "report/markup.h"
#include "report/table/writer.h"

static void begin(struct table *table)
{
    struct buf *out = &table->pending;

    if (table->tables == 0)
        markup_begin_page(out, table->title, "wide");
    markup_printf(out, "<h2>%s</h2>\n<div class=scroll><table>\n<thead><tr>", table->title);
    VEC_FOREACH (column, table->columns)
        markup_printf(out, "<th>%s</th>", *column);
    buf_add_cstr(out, "</tr></thead>\n<tbody>\n");
}

static void row(struct table *table, const struct cell *cells)
{
    struct buf *out = &table->pending;

    buf_add_cstr(out, "<tr>");
    for (size_t i = 0; i < table->columns.count; i++) {
        buf_add_cstr(out, cells[i].type == CELL_TEXT ? "<td>" : "<td class=number>");
        cell_add(out, &cells[i], markup_add_text_or_link);
        buf_add_cstr(out, "</td>");
    }
    buf_add_cstr(out, "</tr>\n");
}

static void end(struct table *table)
{
    buf_add_cstr(&table->pending, "</tbody></table></div>\n");
    if (table->rows == 0)
        buf_add_cstr(&table->pending, "<p class=quiet>No rows.</p>\n");
}

static void close_page(struct table *table)
{
    if (table->tables)
        markup_end_page(&table->pending);
}

const struct table_writer html_writer = {
    .begin = begin, .row = row, .end = end, .close = close_page};
