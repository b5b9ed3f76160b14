#pragma once

#include "base/buf.h"

#define UTF8_REPLACEMENT 0xFFFD
#define UTF8_INVALID UINT32_MAX

/* Takes one code point off a non-empty string. A bad sequence gives UTF8_INVALID and loses as many
 * bytes as a browser would replace with one U+FFFD. */
uint32_t utf8_next(struct str *rest);

void utf8_add(struct buf *out, uint32_t code_point);

/* The length of the longest prefix that is valid. */
size_t utf8_valid_prefix(struct str s);

static inline bool utf8_is_valid(struct str s)
{
    return utf8_valid_prefix(s) == s.len;
}

/* At most `max_bytes` of valid text, cut between code points. */
struct str utf8_head(struct str s, size_t max_bytes);

/* Appends the text with U+FFFD for each bad sequence. */
void utf8_add_repaired(struct buf *out, struct str s);

/* The same for a terminal: white space becomes a space, and other control characters and
 * direction overrides become U+FFFD. */
void utf8_add_printable(struct buf *out, struct str s);
