/* Escapes the ampersands that open no reference. They are the commonest fault of sitemaps, and at
 * the first one an XML parser would give up the rest of the file. */
#pragma once

#include "base/buf.h"

#define AMPERSANDS_MAX_REFERENCE 16

/* All zeroes is the state at the start of a document. */
struct ampersands {
    uint32_t first_bare_line; /* from 1; 0 while there is none */

    /* Private. */
    uint32_t line_ends;
    enum {
        AMPERSANDS_IN_TEXT,
        AMPERSANDS_IN_CDATA,
        AMPERSANDS_IN_COMMENT
    } place;
    uint64_t recent;                     /* the last eight bytes */
    char held[AMPERSANDS_MAX_REFERENCE]; /* what may yet be a reference */
    size_t held_length;
};

/* Appends the document's next bytes, less an undecided reference at their end. */
void ampersands_escape(struct ampersands *state, struct str bytes, struct buf *out);
