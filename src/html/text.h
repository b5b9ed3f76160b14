/* From text as written in a page to the text that it stands for. */
#pragma once

#include "base/arena.h"
#include "base/buf.h"

/* In each, CR LF and CR become LF. Decoded text never holds a NUL. */
enum html_syntax {
    HTML_SYNTAX_VERBATIM,  /* known to need no decoding */
    HTML_SYNTAX_TEXT,      /* has character references; NUL is dropped */
    HTML_SYNTAX_RCDATA,    /* title and textarea: has references; NUL becomes U+FFFD */
    HTML_SYNTAX_ATTRIBUTE, /* the same, but in "?a&copy=1" there is no reference */
    HTML_SYNTAX_RAW,       /* script, style, comments, CDATA: no references; NUL becomes U+FFFD */
};

/* Appends the decoded text. */
void html_decode(struct str written, enum html_syntax syntax, struct buf *out);

/* The same as a view of `written`, or as a copy in the arena if decoding changes it. */
struct str html_decoded(struct str written, enum html_syntax syntax, struct arena *arena);

/* Decodes only the "&", CR or NUL with which `s` starts. Returns how many bytes that took. */
size_t html_decode_one(struct str s, enum html_syntax syntax, struct buf *out);

/* Trims ASCII white space and turns each run of it into one space. Returns a view of `text` if it
 * needs no more than trimming, else a copy in the arena. Absent stays absent. */
struct str html_collapsed(struct str text, struct arena *arena);
