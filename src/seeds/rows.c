#include "seeds/rows.h"

#include "seeds/cell.h"
#include "textfile/textfile.h"

static bool is_blank(const struct rows *rows, char c)
{
    return c == ' ' || (c == '\t' && rows->separator != '\t');
}

static bool is_separator(const struct rows *rows, char c)
{
    return rows->separator == ' ' ? is_blank(rows, c) : c == rows->separator;
}

static struct str skip_blanks(const struct rows *rows, struct str text)
{
    while (text.len && is_blank(rows, text.ptr[0]))
        text = str_skip(text, 1);
    return text;
}

/* "#" also heads a column of numbers, and opens a spreadsheet's error values. */
static bool is_comment(const struct rows *rows, struct str line)
{
    line = textfile_trim(line);
    if (str_starts(line, STR("\"# ")) || str_starts(line, STR("// ")))
        return true;
    if (str_starts(line, STR(";")))
        return rows->separator != ';';
    if (!str_starts(line, STR("#")))
        return false;

    struct str mark = str_skip(str_head(line, str_find_byte(line, rows->separator)), 1);
    uint64_t number;

    return !rows->separator || rows->separator == ' ' || mark.len + 1 == line.len ||
           !(mark.len == 0 || str_to_uint(mark, &number) || str_equal(mark, STR("N/A")) ||
             str_equal(mark, STR("REF!")));
}

static struct str unescape(struct rows *rows, struct str content)
{
    if (str_find_byte(content, '"') == STR_NOT_FOUND)
        return content;

    char *copy = arena_alloc(&rows->unescaped, content.len);
    size_t length = 0;

    for (size_t i = 0; i < content.len; i += content.ptr[i] == '"' ? 2 : 1)
        copy[length++] = content.ptr[i];
    return (struct str){copy, length};
}

/* Two stray quotes must not swallow the URLs between them. */
static bool swallows_urls(struct str content)
{
    struct str trimmed = str_trim(content);

    return str_find_byte(trimmed, '\n') != STR_NOT_FOUND && cell_kind_of(trimmed) == CELL_URL;
}

static bool take_quoted(struct rows *rows, struct str *cell)
{
    struct str text = skip_blanks(rows, rows->rest);
    size_t end = 1;

    if (!str_starts(text, STR("\"")))
        return false;
    while (end < text.len && (text.ptr[end] != '"' || str_starts(str_skip(text, end), STR("\"\""))))
        end += text.ptr[end] == '"' ? 2 : 1;

    struct str content = str_skip(str_head(text, end), 1), after = str_skip(text, end + 1);

    if (rows->separator != ' ')
        after = skip_blanks(rows, after);
    if (end >= text.len || swallows_urls(content) ||
        (after.len && after.ptr[0] != '\n' && !is_separator(rows, after.ptr[0])))
        return false;
    for (size_t i = 0; i < content.len; i++)
        rows->last_line += content.ptr[i] == '\n';
    *cell = unescape(rows, content);
    rows->rest = after;
    rows->any_quoted = true;
    return true;
}

static struct str take_cell(struct rows *rows)
{
    struct str cell;
    size_t length = 0;

    if (rows->separator == ' ')
        rows->rest = skip_blanks(rows, rows->rest);
    if (take_quoted(rows, &cell))
        return cell;
    while (length < rows->rest.len && rows->rest.ptr[length] != '\n' &&
           !is_separator(rows, rows->rest.ptr[length]))
        length++;
    cell = str_head(rows->rest, length);
    rows->rest = str_skip(rows->rest, length);
    return cell;
}

bool rows_next(struct rows *rows)
{
    if (rows->rest.len == 0)
        return false;
    rows->line = ++rows->last_line;
    rows->text = str_head(rows->rest, str_find_byte(rows->rest, '\n'));
    rows->cells.count = 0;
    rows->any_quoted = false;
    arena_reset(&rows->unescaped);
    if (is_comment(rows, rows->text)) {
        rows->rest = str_skip(rows->rest, rows->text.len + 1);
        return true;
    }
    for (bool more = true; more; rows->rest = str_skip(rows->rest, 1)) {
        struct str cell = take_cell(rows);

        if (rows->cells.count < ROW_MAX_CELLS)
            VEC_PUSH(rows->cells, cell_clean(cell));
        more = rows->rest.len && rows->rest.ptr[0] != '\n';
        rows->text.len = (size_t)(rows->rest.ptr - rows->text.ptr);
    }
    return true;
}

void rows_free(struct rows *rows)
{
    VEC_FREE(rows->cells);
    arena_free(&rows->unescaped);
}

struct str rows_cell(const struct rows *rows, size_t column)
{
    return column < rows->cells.count ? rows->cells.items[column] : STR("");
}

size_t rows_filled(const struct rows *rows)
{
    size_t count = 0;

    VEC_FOREACH (cell, rows->cells)
        count += cell->len > 0;
    return count;
}
