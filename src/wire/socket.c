#include "wire/socket.h"

#include "wire/message.h"

void socket_set_bytes(void *socket, int option, const void *bytes, size_t count)
{
    INVARIANT(zmq_setsockopt(socket, option, bytes, count) == 0);
}

void socket_set_int(void *socket, int option, int value)
{
    socket_set_bytes(socket, option, &value, sizeof value);
}

void *socket_new(void *context, int type)
{
    void *socket = zmq_socket(context, type);
    int64_t max_message = WIRE_MAX_MESSAGE;

    INVARIANT(socket);
    socket_set_int(socket, ZMQ_LINGER, 0);
    socket_set_int(socket, ZMQ_SNDHWM, 0);
    socket_set_int(socket, ZMQ_RCVHWM, 0);
    socket_set_int(socket, ZMQ_TCP_KEEPALIVE, 1);
    socket_set_bytes(socket, ZMQ_MAXMSGSIZE, &max_message, sizeof max_message);
    return socket;
}

static void free_bytes(void *bytes, UNUSED void *hint)
{
    free(bytes);
}

bool socket_send(void *socket, struct buf *bytes)
{
    zmq_msg_t frame;

    INVARIANT(zmq_msg_init_data(&frame, bytes->ptr, bytes->len, free_bytes, NULL) == 0);
    *bytes = (struct buf){0};
    if (zmq_msg_send(&frame, socket, ZMQ_DONTWAIT) >= 0)
        return true;
    zmq_msg_close(&frame);
    return false;
}
