/* The SQL operator `TEXT REGEXP PATTERN`, which SQLite leaves to the application. */
#pragma once

#include "store/db.h"

/* Defines it on the connection, unless it is there already. */
void regexp_install(struct db *db);
