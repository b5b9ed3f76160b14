#include "control/control.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buf.h"
#include "control/address.h"
#include "control_embedded.h"
#include "store/store.h"

#define STATUS_TIMEOUT_S 30

/* Anyone can make a folder in /tmp, so only one that the user owns is believed. */
static int connect_as(const char *db_path, uid_t user)
{
    char *folder = control_folder(db_path, user);
    struct sockaddr_un address = control_address(folder);
    struct stat found;
    bool genuine = lstat(folder, &found) == 0 && S_ISDIR(found.st_mode) && found.st_uid == user;
    int fd = genuine ? socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0) : -1;

    free(folder);
    if (fd >= 0 && connect(fd, (const struct sockaddr *)&address, sizeof address) != 0) {
        close(fd);
        return -1;
    }
    return fd;
}

static int connect_to_crawl(const char *db_path)
{
    int fd = connect_as(db_path, geteuid());
    struct stat db;

    return fd < 0 && stat(db_path, &db) == 0 ? connect_as(db_path, db.st_uid) : fd;
}

bool control_is_listening(const char *db_path)
{
    int fd = connect_to_crawl(db_path);

    if (fd >= 0)
        close(fd);
    return fd >= 0;
}

/* NULL if the crawl ended first, or, with `timed_out`, if it is not answering. */
static json_t *exchange(int fd, const json_t *request, time_t timeout_s, bool *timed_out)
{
    const struct timeval timeout = {.tv_sec = timeout_s};
    struct buf text = {0};
    ssize_t count = 0;

    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    if (control_send(fd, request))
        while ((count = TEMP_FAILURE_RETRY(read(fd, buf_reserve(&text, 16 * KIB), 16 * KIB))) > 0)
            text.len += (size_t)count;
    *timed_out = count < 0 && errno == EAGAIN;

    json_t *reply = json_loads(buf_cstr(&text), 0, NULL);

    buf_free(&text);
    return reply;
}

static json_t *stored_status(struct db *db, struct error *error)
{
    sqlite3_stmt *row = db_query(db, control_sql_stored_status_sql, "");

    if (!db_step(db, row)) {
        db_check(db, error);
        return NULL;
    }
    return json_pack("{ss sI sI sI sI sf sf sn sn si sn sn s[] s[]}", "state",
                     db_column_id(row, 0) ? "finished" : "stopped", "done",
                     sqlite3_column_int64(row, 1), "queued", sqlite3_column_int64(row, 2), "failed",
                     sqlite3_column_int64(row, 3), "errors", sqlite3_column_int64(row, 4),
                     "pages_per_second", 0.0, "elapsed_s", sqlite3_column_double(row, 5),
                     "remaining_s", "limiting_host", "local_workers", 0, "endpoint", "listen",
                     "workers", "hosts");
}

static json_t *answer_without_crawl(const char *db_path, bool is_status, struct error *error)
{
    struct db *db = store_open_reader(db_path, error);
    json_t *status = db && is_status ? stored_status(db, error) : NULL;

    if (db && !is_status)
        error_set(
            error, EXIT_FAILED,
            "no crawl is running on %s; `ringcrawl resume --db %s` goes on with a stopped one",
            db_path, db_path);
    db_close(db);
    return status;
}

json_t *control_request(const char *db_path, json_t *request, struct error *error)
{
    const char *command = json_string_value(json_object_get(request, "command"));
    bool is_status = command && strcmp(command, "status") == 0, timed_out = false;
    int fd = connect_to_crawl(db_path);
    json_t *reply = NULL;

    if (fd >= 0) {
        /* The crawl itself limits how long the other commands take. */
        reply = exchange(fd, request, is_status ? STATUS_TIMEOUT_S : 0, &timed_out);
        close(fd);
    }
    json_decref(request);
    if (timed_out) {
        error_set(error, EXIT_FAILED, "the crawl on %s does not answer; is it suspended?", db_path);
        json_decref(reply);
        return NULL;
    }
    if (!reply)
        return answer_without_crawl(db_path, is_status, error);

    const char *refusal = json_string_value(json_object_get(reply, "error"));

    if (!refusal)
        return reply;
    error_set(error, (enum exit_code)json_integer_value(json_object_get(reply, "code")), "%s",
              refusal);
    json_decref(reply);
    return NULL;
}
