/* A worker's work under one connection, from the dispatcher's welcome until either side ends it.
 * session.c takes the dispatcher's orders; schedule.c moves the jobs along. */
#pragma once

#include "courier.h"
#include "fetcher.h"
#include "pool.h"
#include "replicas.h"
#include "timers.h"

typedef VEC(uint32_t) host_id_list;

struct session {
    struct uplink *uplink;
    struct replicas *replicas;
    struct settings settings;
    struct sites sites;
    struct request_policy policy;

    struct hosts hosts;
    struct fetcher fetcher;
    struct pool *pool;
    struct courier courier;
    struct task_cache tasks;
    size_t jobs; /* that have no result yet */

    timer_heap timers;
    host_id_list due;     /* to be looked at now */
    host_id_list stalled; /* ready, but the worker as a whole was not */
    host_id_list with_news;
};

struct session_parts {
    struct uplink *uplink;
    struct replicas *replicas;
    struct db *outbox;
    int poller;
    size_t max_sockets;
};

struct session *session_open(const struct session_parts *parts, const struct welcome *welcome,
                             struct error *error);

/* Ends the transfers, saves the finished results in the outbox, and drops the hosts. */
void session_close(struct session *session);

/* False for a message that makes no sense here, which must end the connection. */
bool session_obey(struct session *session, const struct message *message);

/* Sends the results so far, after the reports and cookies of their hosts. */
void session_flush(struct session *session, int64_t now_ns);

/* Tells the dispatcher a revoked host's state, and frees it. Nothing of it may be under way. */
void session_release(struct session *session, struct host *host, int64_t now_ns);
