#include "seeds/separator.h"

#include "seeds/cell.h"
#include "seeds/headings.h"
#include "seeds/rows.h"

#define SAMPLE_ROWS 2000

/* What the rows say of one separator. */
struct evidence {
    size_t certain;  /* rows that cannot be one URL */
    size_t possible; /* rows that could be either */
    size_t in_query; /* possible ones where it follows a "?" */
    size_t single;   /* rows that are a URL without it */
    bool heading;    /* it separates the headings above the first URL */
};

/* A URL after "=" may be the value of a parameter. */
static bool has_second_url(const struct rows *rows, bool paths)
{
    for (size_t i = 1; i < rows->cells.count; i++) {
        struct str cell = rows->cells.items[i];

        if (paths ? cell_is_address(cell, true)
                  : cell_kind_of(cell) == CELL_URL && !str_ends(rows->cells.items[0], STR("=")))
            return true;
    }
    return false;
}

static bool cannot_be_one_url(const struct rows *rows, bool paths)
{
    struct str first = rows->cells.items[0], second = rows->cells.items[1];
    struct str line = str_trim(str_head(rows->text, str_find(rows->text, STR(" #"))));

    if (rows->separator == '\t' || rows->any_quoted || !cell_is_address(first, paths) ||
        has_second_url(rows, paths))
        return true;
    if (rows->separator == ' ')
        return cell_ends_at_host(first) && !str_starts(second, STR("#"));
    return cell_ends_at_host(first) || rows_filled(rows) == 1 ||
           str_find_byte(line, ' ') != STR_NOT_FOUND ||
           (str_ends(first, STR("/")) && !str_starts(second, STR("jsessionid")));
}

static bool cuts_quoted_cell(const struct rows *rows)
{
    return !rows->any_quoted && (str_find(rows->cells.items[0], STR(",\"")) != STR_NOT_FOUND ||
                                 str_find(rows->cells.items[0], STR(";\"")) != STR_NOT_FOUND);
}

static void weigh_row(const struct rows *rows, bool paths, struct evidence *evidence)
{
    bool has_address = false, has_heading = false;

    VEC_FOREACH (cell, rows->cells)
        has_address = has_address || cell_is_address(*cell, paths);
    if (!has_address) {
        if (evidence->certain + evidence->possible + evidence->single)
            return;
        VEC_FOREACH (cell, rows->cells)
            has_heading = has_heading || heading_of(*cell) != HEADING_OTHER;
        evidence->heading |= has_heading && rows->cells.count > 1 && rows->separator != ' ';
    } else if (rows->cells.count == 1 ||
               ((paths || ascii_is_space(rows->separator)) && rows_filled(rows) == 1) ||
               cuts_quoted_cell(rows)) {
        evidence->single++;
    } else if (cannot_be_one_url(rows, paths)) {
        evidence->certain++;
    } else {
        evidence->possible++;
        evidence->in_query += str_find_byte(rows->cells.items[0], '?') != STR_NOT_FOUND;
    }
}

static struct evidence weigh(struct str text, char separator, bool paths)
{
    struct rows rows = {.rest = text, .separator = separator};
    struct evidence evidence = {0};

    while (evidence.certain + evidence.possible + evidence.single < SAMPLE_ROWS && rows_next(&rows))
        weigh_row(&rows, paths, &evidence);
    rows_free(&rows);
    return evidence;
}

/* How many rows speak for the separator, or 0 if more speak against it. */
static size_t support(const struct evidence *evidence, char separator)
{
    size_t split = evidence->certain + evidence->possible;

    if (separator == '\t')
        return evidence->certain > evidence->single / 4 || evidence->heading ? 3 * split + 1 : 0;
    if (separator == ' ')
        return evidence->certain > evidence->possible + evidence->single;
    if (evidence->heading &&
        (evidence->certain ? split > evidence->single / 4 : split > evidence->single))
        return 3 * split;
    return evidence->certain && split > evidence->single ? split + evidence->certain : 0;
}

char separator_declared(struct str text)
{
    if (str_starts(text, STR("\"")))
        text = str_skip(text, 1);
    return (char)(text.len >= 5 && str_starts_nocase(text, STR("sep=")) &&
                          strchr(",;|\t", text.ptr[4])
                      ? text.ptr[4]
                      : 0);
}

struct separator_guess separator_guess(struct str text, bool paths)
{
    struct separator_guess guess = {.separator = separator_declared(text)};
    size_t best = 0;

    if (guess.separator)
        return guess;
    for (const char *separator = "\t;,| "; *separator; separator++) {
        if (str_find_byte(text, *separator) == STR_NOT_FOUND)
            continue;

        struct evidence evidence = weigh(text, *separator, paths);
        size_t rows = support(&evidence, *separator);

        if (rows > best) {
            best = rows;
            guess.separator = *separator;
        }
        if (*separator != ' ' && evidence.possible > evidence.in_query &&
            evidence.possible >= evidence.single)
            guess.doubtful = *separator;
    }
    if (guess.separator)
        guess.doubtful = 0;
    return guess;
}
