/* Matching a rule's path against a URL's. Private to this module. */
#pragma once

#include "base/buf.h"

/* Both sides are compared in one spelling, in which each byte has a single form. Only a pattern
 * keeps "*" and a final "$" unescaped. These append. */
void robots_normalise_pattern(struct str pattern, struct buf *out);
void robots_normalise_target(struct str target, struct buf *out);

/* True for most targets, which then need no copy. */
bool robots_target_is_normal(struct str target);

/* Takes time linear in the two lengths: it never backtracks. */
bool robots_pattern_matches(struct str pattern, struct str target);
