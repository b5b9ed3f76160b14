#include "courier.h"

/* Each batch costs a commit at both ends, and holds up the URLs that it has found. */
#define MAX_BATCH_RESULTS 256
#define MAX_BATCH_BYTES MIB
#define MAX_BATCH_AGE_NS (20 * NS_PER_MS)
#define MAX_UNACKNOWLEDGED_BYTES (16 * MIB)
#define STORED_BLOCK_SLOTS (128 * KIB)

static void send_batch(struct courier *courier, uint64_t number, struct str records)
{
    uplink_send(courier->uplink,
                &(struct message){.type = MESSAGE_BATCH, .number = number, .text = records});
    VEC_PUSH(courier->unacknowledged,
             (struct sent_batch){number, records.len, courier->batch_blocks});
    courier->unacknowledged_bytes += records.len;
    courier->batch_blocks = (fingerprint_list){0};
}

void courier_open(struct courier *courier, struct db *outbox, struct uplink *uplink,
                  uint64_t crawl_id)
{
    *courier = (struct courier){
        .outbox = outbox,
        .uplink = uplink,
        .crawl_id = crawl_id,
        .stored_blocks = mem_zeroed(STORED_BLOCK_SLOTS, sizeof *courier->stored_blocks),
    };
    for (sqlite3_stmt *row = outbox_batches(outbox, crawl_id); db_step(outbox, row);)
        send_batch(courier, (uint64_t)sqlite3_column_int64(row, 0), db_column_str(row, 1));
}

static void delete_acknowledged(struct courier *courier)
{
    if (courier->acknowledged)
        outbox_delete_up_to(courier->outbox, courier->acknowledged);
    courier->acknowledged = 0;
}

void courier_close(struct courier *courier)
{
    delete_acknowledged(courier);
    VEC_FOREACH (sent, courier->unacknowledged)
        VEC_FREE(sent->blocks);
    VEC_FREE(courier->unacknowledged);
    VEC_FREE(courier->batch_blocks);
    buf_free(&courier->batch);
    free(courier->stored_blocks);
}

static void start_batch(struct courier *courier, int64_t now_ns)
{
    if (!courier->batch.len)
        courier->started_ns = now_ns;
}

void courier_add_result(struct courier *courier, struct packed_result *packed, int64_t now_ns)
{
    VEC_FOREACH (block, packed->blocks) {
        if (courier->stored_blocks[block->fingerprint % STORED_BLOCK_SLOTS] == block->fingerprint)
            block->content = block->targets = STR_NONE;
        else
            VEC_PUSH(courier->batch_blocks, block->fingerprint);
    }
    start_batch(courier, now_ns);
    record_put_result(&courier->batch, packed);
    courier->result_count++;
}

void courier_add_report(struct courier *courier, const struct host_report *report, int64_t now_ns)
{
    start_batch(courier, now_ns);
    record_put_host(&courier->batch, report);
}

int64_t courier_due_at(const struct courier *courier)
{
    if (!courier->batch.len)
        return NEVER;
    if (courier->result_count >= MAX_BATCH_RESULTS || courier->batch.len >= MAX_BATCH_BYTES)
        return courier->started_ns;
    return courier->started_ns + MAX_BATCH_AGE_NS;
}

void courier_send(struct courier *courier)
{
    if (!courier->batch.len)
        return;

    /* Adding first keeps the numbers rising, and spares the journal the pages that are freed. */
    db_run(courier->outbox, "BEGIN", "");

    uint64_t number = outbox_add(courier->outbox, courier->crawl_id, buf_str(&courier->batch));

    delete_acknowledged(courier);
    db_run(courier->outbox, "COMMIT", "");
    if (courier->outbox->failure == SQLITE_OK)
        send_batch(courier, number, buf_str(&courier->batch));
    courier->batch.len = courier->result_count = 0;
    if (courier->batch.capacity > 4 * MAX_BATCH_BYTES)
        buf_free(&courier->batch);
}

bool courier_on_ack(struct courier *courier, uint64_t number, bool blocks_stored)
{
    struct sent_batch *oldest = courier->unacknowledged.items;

    if (!courier->unacknowledged.count || oldest->number != number)
        return false;
    if (blocks_stored)
        VEC_FOREACH (fingerprint, oldest->blocks)
            courier->stored_blocks[*fingerprint % STORED_BLOCK_SLOTS] = *fingerprint;
    VEC_FREE(oldest->blocks);
    courier->unacknowledged_bytes -= oldest->bytes;
    memmove(oldest, oldest + 1, --courier->unacknowledged.count * sizeof *oldest);
    courier->acknowledged = number;
    return true;
}

bool courier_is_full(const struct courier *courier)
{
    return courier->unacknowledged_bytes >= MAX_UNACKNOWLEDGED_BYTES;
}
