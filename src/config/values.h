/* Reads one option's value into its field. Secrets are in secrets.h. */
#pragma once

#include "config/options.h"

/* A list gains an item; any other value is replaced. */
bool value_set(struct settings *settings, const struct option_spec *option, const char *value,
               struct error *error);

/* Reads a value of a numeric kind, with its unit, and checks its range. */
bool value_read_number(const struct option_spec *option, const char *value, double *number,
                       struct error *error);

void value_store_number(void *field, enum option_kind kind, double number);

/* Frees and empties a text or a list. */
void value_free(struct settings *settings, const struct option_spec *option);
