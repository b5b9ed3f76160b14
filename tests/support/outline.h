/* The HTML reader's events as text, for comparing. */
#pragma once

#include "html/reader.h"

/* Appends markup such as `<p id="a">x</p>`: names in lower case, values and text decoded, and no
 * escaping. Aborts if the events break the reader's contract. */
void outline_page(struct html_reader *reader, struct str page, unsigned options, struct buf *out);

/* Whether the plain path by the full rules gives the same events and prose as the SSE2 and AVX2
 * paths with the fast lane. */
bool outline_methods_agree(struct html_reader *reader, struct str page, unsigned options);

void outline_add_name(struct str written, struct buf *out);
