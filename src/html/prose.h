/* A page's shown text in one piece, which the reader can gather as it goes. That costs much less
 * than an event for each bit of text, and the text of any element is then a view of it. */
#pragma once

#include "base/arena.h"
#include "base/buf.h"

/* The text from `start` up to the next run's has this context. It may be empty. */
struct prose_run {
    uint32_t start, context;
};

/* All zeroes is ready for prose_start(). */
struct prose {
    struct buf text; /* decoded, with a space at each block's edge; it never moves within a page */
    struct prose_run *runs;
    size_t run_count, run_capacity;
    uint32_t context; /* of the last run */
};

/* Empties it, and makes room for all that a page of this length can give. */
void prose_start(struct prose *prose, size_t page_length);
void prose_free(struct prose *prose);

/* All the context bits that some of the text between two offsets has. */
uint32_t prose_context(const struct prose *prose, uint32_t start, uint32_t end);

/* html_collapsed() for a view of the prose, and faster. */
struct str prose_collapsed(struct str view, struct arena *arena);

static inline struct str prose_between(const struct prose *prose, uint32_t start, uint32_t end)
{
    return (struct str){prose->text.ptr + start, end - start};
}

static inline struct str prose_of_run(const struct prose *prose, size_t run)
{
    return prose_between(prose, prose->runs[run].start,
                         run + 1 < prose->run_count ? prose->runs[run + 1].start
                                                    : (uint32_t)prose->text.len);
}

/* How far past its end the text may be written, so that short pieces are copied at a fixed size. */
#define PROSE_SLACK 64

/* Before each piece of text. Without branches, since they could not be predicted. */
static inline void prose_continue(struct prose *prose, uint32_t context, bool after_break)
{
    size_t length = prose->text.len, runs = prose->run_count;

    prose->runs[runs] = (struct prose_run){(uint32_t)length, context};
    prose->run_count = runs + (context != prose->context);
    prose->context = context;
    prose->text.len = length + after_break;
    prose->text.ptr[length] = ' ';
}
