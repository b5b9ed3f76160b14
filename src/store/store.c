#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/clock.h"
#include "result/result.h"
#include "store_embedded.h"

#define APPLICATION_ID 0x72696e67 /* "ring" */
/* Local workers share their dispatcher's lock, and take a moment to follow it in death. */
#define LOCK_WAIT_MS 1000
#define LOCK_RETRY_MS 10

static void write_names(struct db *db)
{
#define AS_ROW(suffix, number, name) db_run(db, insert, "iz", number, name);
    const char *insert = "INSERT INTO rc_reason VALUES (?, nullif(?, ''))";
    URL_REASONS(AS_ROW)
    insert = "INSERT INTO rc_link_kind VALUES (?, ?)";
    LINK_KINDS(AS_ROW)
#undef AS_ROW
}

static struct db *checked(struct db *db, struct error *error)
{
    if (db_check(db, error))
        return db;
    db_close(db);
    return NULL;
}

struct db *store_create(const char *path, struct error *error)
{
    struct db *db = db_open(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error);

    if (!db)
        return NULL;

    char *stamp = mem_printf("BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d",
                             APPLICATION_ID, STORE_FORMAT);

    db_script(db, "PRAGMA synchronous = OFF; PRAGMA page_size = 16384");
    db_script(db, store_sql_writer_sql);
    db_script(db, stamp);
    free(stamp);
    db_script(db, store_sql_crawl_sql);
    db_script(db, store_sql_analysis_sql);
    db_script(db, store_sql_views_sql);
    db_script(db, store_sql_audit_views_sql);
    write_names(db);
    return checked(db, error);
}

static bool check_format(struct db *db, struct error *error)
{
    int64_t application = db_integer(db, "PRAGMA application_id", "");
    int64_t format = db_integer(db, "PRAGMA user_version", "");

    if (db->failure != SQLITE_NOTADB && !db_check(db, error))
        return false;
    if (application != APPLICATION_ID)
        return ERROR_USAGE(error, "%s is not a ringcrawl audit; name one with --db", db->path);
    if (format > STORE_FORMAT)
        return ERROR_USAGE(error,
                           "%s has format %lld, from a newer ringcrawl, and this one reads up to "
                           "format %d; upgrade ringcrawl to open it",
                           db->path, (long long)format, STORE_FORMAT);
    return true;
}

static bool report_unopenable(const char *path, struct error *error)
{
    if (errno == ENOENT)
        return ERROR_USAGE(error,
                           "there is no audit at %s; make one with `ringcrawl crawl URL`, or name "
                           "another with --db",
                           path);
    return ERROR_USAGE(error, "cannot open %s: %s", path, strerror(errno));
}

static struct db *open_existing(const char *path, int flags, struct error *error)
{
    if (access(path, R_OK) != 0) {
        report_unopenable(path, error);
        return NULL;
    }

    struct db *db = db_open(path, flags, error);

    if (db && !check_format(db, error)) {
        db_close(db);
        return NULL;
    }
    return db;
}

struct db *store_open_reader(const char *path, struct error *error)
{
    return open_existing(path, SQLITE_OPEN_READONLY, error);
}

struct db *store_open_writer(const char *path, struct error *error)
{
    struct db *db = open_existing(path, SQLITE_OPEN_READWRITE, error);

    if (!db)
        return NULL;
    db_script(db, store_sql_writer_sql);
    return checked(db, error);
}

bool store_is_blank(const char *path)
{
    struct error ignored;

    if (access(path, F_OK) != 0)
        return true;

    struct db *db = db_open(path, SQLITE_OPEN_READWRITE, &ignored);
    bool blank = db && db_integer(db, "SELECT count(*) = 0 FROM sqlite_schema", "");

    db_close(db);
    return blank;
}

void store_close_writer(struct db *db)
{
    if (!db)
        return;
    db_rollback(db);
    /* Out of WAL mode the file also reads from a read-only folder. A reader makes this fail. */
    sqlite3_busy_timeout(db->handle, 0);
    db_script(db, "PRAGMA wal_checkpoint; PRAGMA journal_mode = DELETE");
    db_close(db);
}

void store_remove_logs(const char *path)
{
    static const char *const endings[] = {"-wal", "-shm", "-journal"};

    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *log = mem_printf("%s%s", path, endings[i]);

        unlink(log);
        free(log);
    }
}

int store_lock(const char *path, bool create, struct error *error)
{
    int fd = open(path, O_RDWR | O_CLOEXEC | (create ? O_CREAT : 0), 0644);

    if (fd < 0) {
        if (create)
            error_set(error, EXIT_USAGE, "cannot write %s: %s; choose another file with --db", path,
                      strerror(errno));
        else
            report_unopenable(path, error);
        return -1;
    }
    for (int waited_ms = 0; waited_ms < LOCK_WAIT_MS; waited_ms += LOCK_RETRY_MS) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0)
            return fd;
        clock_sleep_ms(LOCK_RETRY_MS);
    }
    close(fd);
    error_set(error, EXIT_USAGE,
              "a crawl is already running on %s; see it with `ringcrawl status --db %s`, or end "
              "it with `ringcrawl stop --db %s`",
              path, path, path);
    return -1;
}

static const char select_meta[] = "SELECT value FROM rc_meta WHERE key = ?";
static const char replace_meta[] = "REPLACE INTO rc_meta VALUES (?, ?)";

int64_t store_meta_integer(struct db *db, const char *key)
{
    return db_integer(db, select_meta, "z", key);
}

char *store_meta_text(struct db *db, const char *key)
{
    sqlite3_stmt *row = db_query(db, select_meta, "z", key);
    struct str value = db_step(db, row) ? db_column_str(row, 0) : STR_NONE;
    char *copy = value.ptr ? str_dup(value) : NULL;

    sqlite3_reset(row);
    return copy;
}

void store_set_meta_integer(struct db *db, const char *key, int64_t value)
{
    db_run(db, replace_meta, "zl", key, value);
}

void store_set_meta_text(struct db *db, const char *key, const char *value)
{
    db_run(db, replace_meta, "zz", key, value);
}
