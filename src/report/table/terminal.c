/* Aligned columns that fit the window. The first rows decide the widths, so the rest stream. */
#include <math.h>

#include "base/arena.h"
#include "base/utf8.h"
#include "report/escape.h"
#include "report/screen.h"
#include "report/table/writer.h"

#define SAMPLE_ROWS 200
#define GAP 2
#define MIN_TEXT_WIDTH 14 /* columns are left out before any gets narrower */
/* A column of single words up to this width, such as check ids, stays whole. */
#define MAX_WORD_WIDTH 32
#define MAX_PADDED_WIDTH 100 /* without a window, one long cell does not widen every row */

struct column {
    size_t width;
    bool holds_text, holds_urls, holds_phrases;
};

struct layout {
    struct column *columns;
    size_t shown; /* how many columns fit; 0 until the widths are settled */
    VEC(struct str) sample;
    struct arena strings;
    struct buf text;
};

static struct str keep(struct layout *layout, size_t column, const struct cell *cell)
{
    layout->text.len = 0;
    if (cell->type == CELL_REAL && fabs(cell->real) >= 0.001 && fabs(cell->real) < 1e9)
        buf_printf(&layout->text, "%.15g", round(cell->real * 1e6) / 1e6);
    else
        cell_add(&layout->text, cell, utf8_add_printable);

    struct str text = arena_copy(&layout->strings, buf_str(&layout->text));

    if (!layout->shown)
        layout->columns[column].width = MAX(layout->columns[column].width, screen_width(text));
    VEC_PUSH(layout->sample, text);
    return text;
}

static size_t width_under(const struct column *column, size_t cap)
{
    bool short_words =
        !column->holds_urls && !column->holds_phrases && column->width <= MAX_WORD_WIDTH;

    if (!column->holds_text || short_words)
        return column->width;
    return MIN(column->width, column->holds_urls ? 2 * cap : cap);
}

static size_t line_width(const struct layout *layout, size_t cap)
{
    size_t total = 0;

    for (size_t i = 0; i < layout->shown; i++)
        total += width_under(&layout->columns[i], cap) + (i ? GAP : 0);
    return total;
}

/* Finds the widest cap on text columns under which a line fits. URLs get twice as much. */
static void settle_widths(struct table *table)
{
    struct layout *layout = table->state;
    size_t window = table->style.width, cap = window ? window : MAX_PADDED_WIDTH;

    layout->shown = table->columns.count;
    if (window) {
        while (layout->shown > 1 && line_width(layout, MIN_TEXT_WIDTH) > window)
            layout->shown--;
        while (cap > 1 && line_width(layout, cap) > window)
            cap--;
    }
    for (size_t i = 0; i < layout->shown; i++)
        layout->columns[i].width =
            MIN(width_under(&layout->columns[i], cap), window ? window : MAX_PADDED_WIDTH);
}

static void print_line(struct table *table, const struct str *texts, bool heading)
{
    struct layout *layout = table->state;
    struct buf *out = &table->pending;
    size_t owed = 0; /* spaces, written only if something follows them */

    for (size_t i = 0; i < layout->shown; i++) {
        const struct column *column = &layout->columns[i];
        struct str text = texts[i];

        if (table->style.width && column->holds_text) {
            layout->text.len = 0;
            if (text_is_url(text))
                screen_add_cut_url(&layout->text, text, column->width);
            else
                screen_add_cut(&layout->text, text, column->width);
            text = buf_str(&layout->text);
        }

        size_t padding = column->width - MIN(column->width, screen_width(text));

        owed += column->holds_text ? 0 : padding;
        if (text.len) {
            buf_printf(out, "%*s", (int)owed, "");
            screen_add_styled(out, text, heading ? STYLE_BOLD : screen_style_of_word(text),
                              table->style.colour);
            owed = 0;
        }
        owed += GAP + (column->holds_text ? padding : 0);
    }
    buf_add_byte(out, '\n');
}

static void print_sample(struct table *table)
{
    struct layout *layout = table->state;
    bool first = !layout->shown;

    if (first)
        settle_widths(table);
    for (size_t at = 0; at < layout->sample.count; at += table->columns.count)
        print_line(table, layout->sample.items + at, first && at == 0);
    layout->sample.count = 0;
    arena_reset(&layout->strings);
}

static void begin(struct table *table)
{
    struct layout *layout = table->state = mem_zeroed(1, sizeof *layout);

    if (table->tables)
        buf_add_byte(&table->pending, '\n');
    if (table->style.titled) {
        screen_add_styled(&table->pending, str_from(table->title), STYLE_TITLE,
                          table->style.colour);
        buf_add_byte(&table->pending, '\n');
    }
    layout->columns = mem_zeroed(table->columns.count + 1, sizeof *layout->columns);
    for (size_t i = 0; i < table->columns.count; i++)
        keep(layout, i, &(struct cell){CELL_TEXT, .text = str_from(table->columns.items[i])});
}

static void row(struct table *table, const struct cell *cells)
{
    struct layout *layout = table->state;

    for (size_t i = 0; i < table->columns.count; i++) {
        struct str text = keep(layout, i, &cells[i]);

        layout->columns[i].holds_text |= cells[i].type == CELL_TEXT;
        layout->columns[i].holds_phrases |= str_find_byte(text, ' ') != STR_NOT_FOUND;
        layout->columns[i].holds_urls |= text_is_url(text);
    }
    if (table->rows >= SAMPLE_ROWS)
        print_sample(table);
}

static void name_hidden_columns(struct table *table)
{
    struct layout *layout = table->state;
    struct buf note = {0};

    buf_add_cstr(&note, "Too wide for this window:");
    for (size_t i = layout->shown; i < table->columns.count; i++)
        buf_printf(&note, "%s %s", i > layout->shown ? "," : "", table->columns.items[i]);
    buf_add_cstr(&note, ". --format csv has every column.");
    screen_add_wrapped(&table->pending, buf_str(&note), 0, table->style.width);
    buf_free(&note);
}

static void end(struct table *table)
{
    struct layout *layout = table->state;

    print_sample(table);
    if (table->rows == 0)
        buf_add_cstr(&table->pending, "(no rows)\n");
    else if (layout->shown < table->columns.count)
        name_hidden_columns(table);
    VEC_FREE(layout->sample);
    arena_free(&layout->strings);
    buf_free(&layout->text);
    free(layout->columns);
    free(layout);
}

const struct table_writer terminal_writer = {.begin = begin, .row = row, .end = end};
