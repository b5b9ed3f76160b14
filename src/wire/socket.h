/* ZeroMQ sockets as both processes want them. */
#pragma once

#include <zmq.h>

#include "base/buf.h"

/* No high-water mark, since credits bound what is in flight and a full socket would drop
 * messages; no linger; a ceiling on a message's size. */
void *socket_new(void *context, int type);

void socket_set_int(void *socket, int option, int value);
void socket_set_bytes(void *socket, int option, const void *bytes, size_t count);

/* Sends without waiting or copying, and leaves `bytes` empty. False if there is no such peer. */
bool socket_send(void *socket, struct buf *bytes);

static inline struct str frame_str(zmq_msg_t *frame)
{
    return (struct str){zmq_msg_data(frame), zmq_msg_size(frame)};
}
