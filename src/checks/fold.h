#pragma once

#include "base/buf.h"

/* Appends UTF-8 text in lower case, for comparing phrases in any script. */
void fold_case(struct str text, struct buf *out);
