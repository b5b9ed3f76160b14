#include "uplink.h"

#include <errno.h>

#include "base/hash.h"
#include "poller.h"

#define RECONNECT_MS 50
#define MAX_RECONNECT_MS 1000
/* A hello can be lost with its connection, and ZeroMQ never retries a refused key. */
#define GREETING_TIMEOUT_NS (10 * NS_PER_S)
#define SILENT_LEASES_TO_RECONNECT 2

static bool uses_tcp(const struct worker_options *options)
{
    return str_starts(str_from(options->endpoint), STR("tcp://"));
}

static bool read_keys(struct uplink *uplink, struct error *error)
{
    const struct worker_options *options = uplink->options;
    key_list server_keys = {0};

    if (!options->key_file || !options->server_key_file)
        return ERROR_USAGE(error, "TCP needs keys: make them with `ringcrawl keygen`, then give "
                                  "--key WORKER.key and --server-key DISPATCHER.pub");

    bool ok = keys_read_secret(options->key_file, &uplink->secret, &uplink->public_key, error) &&
              keys_read_public(options->server_key_file, &server_keys, error);

    if (ok && server_keys.count)
        uplink->server_key = server_keys.items[0];
    VEC_FREE(server_keys);
    return ok;
}

static bool connect_socket(struct uplink *uplink)
{
    size_t fd_size = sizeof uplink->fd;
    void *socket = uplink->socket = socket_new(uplink->context, ZMQ_DEALER);

    uplink->id = random_secret() | 1 | UINT64_C(1) << 56; /* ZeroMQ reserves a leading zero byte */
    uplink->numbering = (struct numbering){0};
    uplink->lease = (struct lease){0};
    uplink->broken = false;
    uplink->connected_ns = clock_now_ns();
    socket_set_bytes(socket, ZMQ_ROUTING_ID, &(uint64_t){htole64(uplink->id)}, sizeof uplink->id);
    socket_set_int(socket, ZMQ_RECONNECT_IVL, RECONNECT_MS);
    socket_set_int(socket, ZMQ_RECONNECT_IVL_MAX, MAX_RECONNECT_MS);
    socket_set_int(socket, ZMQ_IPV6, strchr(uplink->options->endpoint, '[') != NULL);
    if (uses_tcp(uplink->options)) {
        socket_set_bytes(socket, ZMQ_CURVE_SERVERKEY, uplink->server_key.bytes, KEY_BYTES);
        socket_set_bytes(socket, ZMQ_CURVE_PUBLICKEY, uplink->public_key.bytes, KEY_BYTES);
        socket_set_bytes(socket, ZMQ_CURVE_SECRETKEY, uplink->secret.bytes, KEY_BYTES);
    }
    INVARIANT(zmq_getsockopt(socket, ZMQ_FD, &uplink->fd, &fd_size) == 0);
    poller_watch(uplink->poller, uplink->fd, EPOLLIN);
    if (zmq_connect(socket, uplink->options->endpoint) != 0)
        return false;
    uplink_send(uplink, &(struct message){.type = MESSAGE_HELLO, .hello = uplink->hello});
    return true;
}

static void close_socket(struct uplink *uplink)
{
    poller_forget(uplink->poller, uplink->fd);
    zmq_close(uplink->socket);
}

bool uplink_open(struct uplink *uplink, const struct worker_options *options, int poller,
                 const struct hello *hello, struct error *error)
{
    *uplink = (struct uplink){.options = options, .poller = poller, .hello = *hello};
    if (uses_tcp(options) && !read_keys(uplink, error))
        return false;
    uplink->context = zmq_ctx_new();
    zmq_msg_init(&uplink->frame);
    if ((uses_tcp(options) || str_starts(str_from(options->endpoint), STR("ipc://"))) &&
        connect_socket(uplink))
        return true;
    return ERROR_USAGE(error,
                       "cannot connect to %s; give tcp://HOST:PORT, or the endpoint that "
                       "`ringcrawl status` shows",
                       options->endpoint);
}

void uplink_close(struct uplink *uplink)
{
    if (!uplink->context)
        return;
    zmq_msg_close(&uplink->frame);
    if (uplink->socket)
        close_socket(uplink);
    while (zmq_ctx_term(uplink->context) != 0 && errno == EINTR)
        continue;
}

void uplink_reconnect(struct uplink *uplink)
{
    if (uplink->lease.length_ns)
        uplink->hello.previous = uplink->id;
    close_socket(uplink);
    connect_socket(uplink);
}

static void ping(struct uplink *uplink, int64_t now_ns)
{
    uplink->pinged_ns = now_ns;
    uplink_send(uplink, &(struct message){.type = MESSAGE_PING, .number = (uint64_t)now_ns});
}

void uplink_start_lease(struct uplink *uplink, int64_t length_ns)
{
    uplink->hello.crashed = false;
    uplink->lease.length_ns = length_ns;
    /* The welcome answers the hello as a pong would a ping. */
    lease_on_pong(&uplink->lease, uplink->connected_ns);
    uplink->pinged_ns = uplink->connected_ns;
}

void uplink_send(struct uplink *uplink, const struct message *message)
{
    struct buf bytes = {0};

    message_encode(message, &bytes);
    numbering_stamp(&uplink->numbering, &bytes);
    socket_send(uplink->socket, &bytes); /* a loss shows as a gap in the numbers */
    uplink->may_have_mail = true;
}

bool uplink_receive(struct uplink *uplink, struct message *message)
{
    while (uplink->may_have_mail && !uplink->broken) {
        if (zmq_msg_recv(&uplink->frame, uplink->socket, ZMQ_DONTWAIT) < 0) {
            uplink->may_have_mail = errno == EINTR;
            return false;
        }
        uplink->heard_ns = clock_now_ns();
        if (!message_decode(frame_str(&uplink->frame), message) || message->type == MESSAGE_RESET ||
            !numbering_accept(&uplink->numbering, message))
            uplink->broken = true;
        else if (message->type == MESSAGE_PONG)
            lease_on_pong(&uplink->lease, MIN((int64_t)message->number, uplink->pinged_ns));
        else
            return true;
    }
    return false;
}

int64_t uplink_tend(struct uplink *uplink, int64_t now_ns)
{
    int64_t length_ns = uplink->lease.length_ns;
    /* A local worker dies with its dispatcher, so it can wait out any silence, such as Ctrl-Z. */
    bool patient = uplink->options->local_token != 0;

    if (!length_ns) {
        uplink->broken |= !patient && now_ns - uplink->connected_ns > GREETING_TIMEOUT_NS;
        return now_ns + NS_PER_S;
    }
    uplink->broken |=
        !patient && now_ns - uplink->heard_ns > SILENT_LEASES_TO_RECONNECT * length_ns;
    if (now_ns >= uplink->pinged_ns + length_ns / LEASE_PINGS)
        ping(uplink, now_ns);
    return uplink->pinged_ns + length_ns / LEASE_PINGS;
}
