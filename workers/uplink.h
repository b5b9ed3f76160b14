/* A worker's connection to the dispatcher: greeting, numbering, pings and the lease. */
#pragma once

#include "polite/lease.h"
#include "wire/keys.h"
#include "wire/message.h"
#include "wire/socket.h"
#include "worker.h"

struct uplink {
    const struct worker_options *options;
    int poller;
    struct key secret, public_key, server_key;
    void *context, *socket;
    int fd;
    bool may_have_mail; /* the descriptor only signals changes, and a send can swallow one */
    zmq_msg_t frame;

    struct hello hello;
    uint64_t id; /* random, and new for each connection */
    struct numbering numbering;
    bool broken;
    struct lease lease;
    int64_t connected_ns, heard_ns, pinged_ns;
};

/* Reads the keys and says hello. The dispatcher need not be there yet. */
bool uplink_open(struct uplink *uplink, const struct worker_options *options, int poller,
                 const struct hello *hello, struct error *error);
void uplink_close(struct uplink *uplink);

/* Starts a new connection. The caller has dropped the hosts of the old one. */
void uplink_reconnect(struct uplink *uplink);

/* After a WELCOME. */
void uplink_start_lease(struct uplink *uplink, int64_t length_ns);

void uplink_send(struct uplink *uplink, const struct message *message);

/* The next message other than a pong, borrowed until the next call. */
bool uplink_receive(struct uplink *uplink, struct message *message);

/* Pings, and gives the connection up after a long silence. Returns when to call it again. */
int64_t uplink_tend(struct uplink *uplink, int64_t now_ns);
