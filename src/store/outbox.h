/* A worker's own SQLite file. A batch is written there before it is sent and deleted once it is
 * acknowledged, so no result dies with either process. Errors stick to the connection. */
#pragma once

#include "store/db.h"

/* Only one process has an outbox open. One that a power cut has damaged starts again empty. */
struct db *outbox_open(const char *path, struct error *error);

/* Deletes the file too if `discard`, or if nothing is left in it. */
void outbox_close(struct db *outbox, bool discard);

/* Returns the batch's number, which is higher than that of any batch still there. */
uint64_t outbox_add(struct db *outbox, uint64_t crawl_id, struct str batch);

void outbox_delete_up_to(struct db *outbox, uint64_t number);

/* Drops the batches of other crawls. The statement's rows are (number, batch), in order. */
sqlite3_stmt *outbox_batches(struct db *outbox, uint64_t crawl_id);
