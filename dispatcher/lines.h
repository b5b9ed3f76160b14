/* The dispatcher's end of each worker's connection: its numbering and its lease. No I/O and no
 * clock, so tests run it in virtual time. */
#pragma once

#include "base/vec.h"
#include "wire/message.h"

struct line {
    uint64_t id;
    struct numbering numbering;
    int64_t heard_ns; /* NEVER until it is welcomed, since it has no lease before that */
    bool broken;      /* it gets no more pongs, and waits for its lease to run out */
};

struct lines {
    int64_t lease_ns;
    int64_t watched_ns; /* when the lines were last looked at */
    VEC(struct line) all;
};

enum line_verdict {
    LINE_DELIVER,
    LINE_PONG,
    LINE_RESET,
};

/* What to do with a message, which is NULL if it could not be read. */
enum line_verdict lines_receive(struct lines *lines, uint64_t id, const struct message *message,
                                int64_t now_ns);

/* Numbers an encoded message. False if the line is gone or broken, and it must not be sent. */
bool lines_stamp(struct lines *lines, uint64_t id, enum message_type type, struct buf *encoded,
                 int64_t now_ns);

void lines_break(struct lines *lines, uint64_t id);

/* For a worker that is known to hold no host. */
void lines_forget(struct lines *lines, uint64_t id);

/* Forgets and returns a line whose worker has surely stopped, or 0. Read all waiting messages
 * first, and call it at least as often as workers ping. */
uint64_t lines_take_expired(struct lines *lines, int64_t now_ns);
int64_t lines_next_expiry(const struct lines *lines);
