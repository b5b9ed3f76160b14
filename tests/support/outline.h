/* The HTML reader's events as text, for comparing. */
#pragma once

#include "html/reader.h"

/* Appends markup such as `<p id="a">x</p>`: names in lower case, values and text decoded, and no
 * escaping. Aborts if the events break the reader's contract. */
void outline_page(struct html_reader *reader, struct str page, unsigned options, struct buf *out);

/* A hash of every field of every event. */
uint64_t outline_hash(struct html_reader *reader, struct str page, unsigned options);

/* Whether the plain, SSE2 and AVX2 paths give the same events. */
bool outline_methods_agree(struct html_reader *reader, struct str page, unsigned options);

void outline_add_name(struct str written, struct buf *out);
