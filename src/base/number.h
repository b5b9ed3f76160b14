/* Numbers that a person typed. A refusal quotes the text and says what would do. */
#pragma once

#include "base/error.h"
#include "base/str.h"

/* A finite decimal, as "0.5" or "1e3". */
bool number_parse(struct str text, double min, double max, double *value, struct error *error);

/* A whole number. */
bool number_parse_count(struct str text, uint64_t min, uint64_t max, uint64_t *value,
                        struct error *error);
