/* The thread that owns the ZeroMQ socket. It answers pings and watches leases by itself, so that a
 * slow commit never costs a worker its hosts, and passes everything else on in order. */
#pragma once

#include "config/settings.h"
#include "wire/message.h"
#include "wire/socket.h"

struct call {
    struct call *next;
    uint64_t line;
    bool expired; /* no message: the line's lease has surely run out, and it is forgotten */
    struct message message;
    zmq_msg_t frame;
};

struct switchboard;

/* Listens on `local_endpoint`, and on TCP if the settings say so. */
struct switchboard *switchboard_open(const char *local_endpoint, const struct settings *settings,
                                     struct error *error);
void switchboard_close(struct switchboard *board);

/* The TCP endpoint as bound, or NULL. */
const char *switchboard_tcp_endpoint(const struct switchboard *board);

/* Readable when there are calls to take. */
int switchboard_fd(const struct switchboard *board);

/* The oldest waiting call, or NULL. Release it with call_free(). */
struct call *switchboard_take(struct switchboard *board);
void call_free(struct call *call);

/* These three take effect at switchboard_release(), which comes after the commit: no worker hears
 * of anything that a crash could undo. */
void switchboard_send(struct switchboard *board, uint64_t line, const struct message *message);
void switchboard_break(struct switchboard *board, uint64_t line);
void switchboard_forget(struct switchboard *board, uint64_t line);
void switchboard_release(struct switchboard *board);

/* Drops what has not been released, after a commit has failed. */
void switchboard_retract(struct switchboard *board);
