/* Splits decoded text into rows and cells, by the rules of CSV but forgiving stray quotes. */
#pragma once

#include "base/arena.h"
#include "base/vec.h"

#define ROW_MAX_CELLS 1024 /* further ones are not read */

/* All zeroes but `rest` and `separator` is a reader at its start. */
struct rows {
    struct str rest;
    char separator; /* 0 if a line is one cell; a space stands for any run of blanks */

    /* The current row. Its strings last until the next. */
    uint32_t line, last_line; /* they differ if a quoted cell holds a line break */
    struct str text;
    VEC(struct str) cells; /* cleaned; none in a comment */
    bool any_quoted;
    struct arena unescaped;
};

bool rows_next(struct rows *rows);
void rows_free(struct rows *rows);

/* The current row's cell, or an empty one past its end. */
struct str rows_cell(const struct rows *rows, size_t column);

/* How many cells of the current row are not empty. */
size_t rows_filled(const struct rows *rows);
