#include "store/outbox.h"

#include <unistd.h>

#include "store_embedded.h"

static void remove_files(const char *path)
{
    char *journal = mem_printf("%s-journal", path);

    unlink(path);
    unlink(journal);
    free(journal);
}

static struct db *open_once(const char *path, bool *damaged, struct error *error)
{
    struct db *outbox = db_open(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error);

    if (!outbox)
        return NULL;
    sqlite3_busy_timeout(outbox->handle, 0);
    db_script(outbox, store_sql_outbox_sql);
    if (db_check(outbox, error))
        return outbox;
    *damaged = outbox->failure == SQLITE_CORRUPT || outbox->failure == SQLITE_NOTADB;
    if (outbox->failure == SQLITE_BUSY)
        error_set(error, EXIT_USAGE, "another worker is using %s; give this one another --name",
                  path);
    db_close(outbox);
    return NULL;
}

struct db *outbox_open(const char *path, struct error *error)
{
    bool damaged = false;
    struct db *outbox = open_once(path, &damaged, error);

    if (!damaged)
        return outbox;
    remove_files(path);
    return open_once(path, &damaged, error);
}

void outbox_close(struct db *outbox, bool discard)
{
    if (!outbox)
        return;
    if (discard || db_integer(outbox, "SELECT NOT EXISTS (SELECT 1 FROM batch)", ""))
        remove_files(outbox->path);
    db_close(outbox);
}

uint64_t outbox_add(struct db *outbox, uint64_t crawl_id, struct str batch)
{
    db_run(outbox, "INSERT INTO batch (crawl_id, records) VALUES (?, ?)", "lb", (int64_t)crawl_id,
           batch);
    return (uint64_t)sqlite3_last_insert_rowid(outbox->handle);
}

void outbox_delete_up_to(struct db *outbox, uint64_t number)
{
    db_run(outbox, "DELETE FROM batch WHERE number <= ?", "l", (int64_t)number);
}

sqlite3_stmt *outbox_batches(struct db *outbox, uint64_t crawl_id)
{
    db_run(outbox, "DELETE FROM batch WHERE crawl_id != ?", "l", (int64_t)crawl_id);
    return db_query(outbox, "SELECT number, records FROM batch ORDER BY number", "");
}
