/* Finds and reads the files of --custom-check. The analysis judges their SQL. */
#pragma once

#include "config/settings.h"

/* Reads a file, or each .sql file in a folder. */
bool custom_checks_load(struct settings *settings, const char *path, struct error *error);

/* Adds a check, or replaces the one of that name. */
void custom_checks_put(struct settings *settings, struct str name, struct str sql);
