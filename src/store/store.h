/* The audit database: its format, and opening it. */
#pragma once

#include "store/db.h"

/* PRAGMA user_version */
#define STORE_FORMAT 1

/* Gives an empty file the schema, and leaves that transaction open for the first rows. */
struct db *store_create(const char *path, struct error *error);

/* These refuse a missing file, one that is no audit, and a newer format. */
struct db *store_open_reader(const char *path, struct error *error);
struct db *store_open_writer(const char *path, struct error *error);

/* Whether there is nothing to lose at the path: no file, or one that a crawl never committed to. */
bool store_is_blank(const char *path);

/* Closes a writer so that the report is one file, unless a reader still holds it open. */
void store_close_writer(struct db *db);

/* Takes the lock that only one writer holds, and returns its descriptor, or -1. Close that after
 * the database: closing any descriptor of a file drops SQLite's own locks on it. */
int store_lock(const char *path, bool create, struct error *error);

/* rc_meta. A missing integer is 0; a missing text is NULL, and the caller frees any other. */
int64_t store_meta_integer(struct db *db, const char *key);
char *store_meta_text(struct db *db, const char *key);
void store_set_meta_integer(struct db *db, const char *key, int64_t value);
void store_set_meta_text(struct db *db, const char *key, const char *value);

/* Before an audit is replaced: a log that it has left would be played into the new one. */
void store_remove_logs(const char *path);
