#include "switchboard.h"

#include <errno.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "doorman.h"
#include "lines.h"
#include "polite/lease.h"

/* Time for the last messages to leave. */
#define CLOSING_LINGER_MS 200

enum order_kind {
    ORDER_SEND,
    ORDER_BREAK,
    ORDER_FORGET,
};

struct order {
    enum order_kind kind;
    uint64_t line;
    enum message_type type;
    struct buf bytes;
};

typedef VEC(struct order) order_list;

struct switchboard {
    void *context;
    int calls_fd, orders_fd;
    pthread_t thread;
    bool running;

    order_list held; /* the caller's own */

    /* The thread's own. */
    void *router;
    struct doorman doorman;
    struct lines lines;

    pthread_mutex_t lock;
    struct call *first_call, *last_call;
    order_list released;
    bool closing;
};

static void transmit(struct switchboard *board, uint64_t line, struct buf *bytes)
{
    uint64_t address = htole64(line);

    /* A peer that is away misses the message, and finds out from the gap in the numbers. */
    if (zmq_send(board->router, &address, sizeof address, ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
        socket_send(board->router, bytes);
    buf_free(bytes);
}

static void answer(struct switchboard *board, uint64_t line, const struct message *message)
{
    struct buf bytes = {0};

    message_encode(message, &bytes);
    if (message->type == MESSAGE_RESET ||
        lines_stamp(&board->lines, line, message->type, &bytes, clock_now_ns()))
        transmit(board, line, &bytes);
    buf_free(&bytes);
}

static struct call *call_new(void)
{
    struct call *call = mem_zeroed(1, sizeof *call);

    zmq_msg_init(&call->frame);
    return call;
}

void call_free(struct call *call)
{
    zmq_msg_close(&call->frame);
    free(call);
}

static void pass_on(struct switchboard *board, struct call *call)
{
    pthread_mutex_lock(&board->lock);
    if (!board->first_call)
        eventfd_write(board->calls_fd, 1);
    *(board->first_call ? &board->last_call->next : &board->first_call) = call;
    board->last_call = call;
    pthread_mutex_unlock(&board->lock);
}

static bool receive_one(struct switchboard *board)
{
    uint64_t address = 0;
    int address_size = zmq_recv(board->router, &address, sizeof address, ZMQ_DONTWAIT);

    if (address_size < 0)
        return errno == EINTR;

    struct call *call = call_new();

    call->line = le64toh(address);
    while (zmq_msg_recv(&call->frame, board->router, ZMQ_DONTWAIT) >= 0 &&
           zmq_msg_more(&call->frame))
        continue;

    bool readable =
        address_size == sizeof address && message_decode(frame_str(&call->frame), &call->message);

    switch (lines_receive(&board->lines, call->line, readable ? &call->message : NULL,
                          clock_now_ns())) {
    case LINE_DELIVER:
        pass_on(board, call);
        return true;
    case LINE_PONG:
        answer(board, call->line,
               &(struct message){.type = MESSAGE_PONG, .number = call->message.number});
        break;
    case LINE_RESET:
        answer(board, call->line, &(struct message){.type = MESSAGE_RESET});
        break;
    }
    call_free(call);
    return true;
}

static void carry_out(struct switchboard *board, struct order *order)
{
    if (order->kind == ORDER_FORGET) {
        lines_forget(&board->lines, order->line);
    } else if (order->kind == ORDER_BREAK) {
        lines_break(&board->lines, order->line);
        answer(board, order->line, &(struct message){.type = MESSAGE_RESET});
    } else if (lines_stamp(&board->lines, order->line, order->type, &order->bytes,
                           clock_now_ns())) {
        transmit(board, order->line, &order->bytes);
    }
    buf_free(&order->bytes);
}

/* False once the switchboard is to close. */
static bool carry_out_orders(struct switchboard *board)
{
    eventfd_t ignored;

    eventfd_read(board->orders_fd, &ignored);
    pthread_mutex_lock(&board->lock);

    order_list orders = board->released;
    bool closing = board->closing;

    board->released = (order_list){0};
    pthread_mutex_unlock(&board->lock);
    VEC_FOREACH (order, orders)
        carry_out(board, order);
    VEC_FREE(orders);
    return !closing;
}

static void *run_thread(void *context)
{
    struct switchboard *board = context;
    zmq_pollitem_t items[] = {
        {.fd = board->orders_fd, .events = ZMQ_POLLIN},
        {.socket = board->router, .events = ZMQ_POLLIN},
        {.socket = board->doorman.requests, .events = ZMQ_POLLIN},
    };

    do {
        int64_t now_ns = clock_now_ns();
        int64_t wake_ns =
            MIN(lines_next_expiry(&board->lines), now_ns + board->lines.lease_ns / LEASE_PINGS);

        zmq_poll(items, board->doorman.requests ? 3 : 2, clock_timeout_ms(wake_ns, now_ns));
        if (items[2].revents)
            doorman_answer(&board->doorman);
        now_ns = clock_now_ns();
        while (receive_one(board))
            continue;
        for (uint64_t line; (line = lines_take_expired(&board->lines, now_ns));) {
            struct call *call = call_new();

            call->line = line;
            call->expired = true;
            pass_on(board, call);
        }
    } while (!items[0].revents || carry_out_orders(board));
    return NULL;
}

struct switchboard *switchboard_open(const char *local_endpoint, const struct settings *settings,
                                     struct error *error)
{
    struct switchboard *board = mem_alloc(sizeof *board);

    *board = (struct switchboard){
        .context = zmq_ctx_new(),
        .calls_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .orders_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lines.lease_ns = (int64_t)(settings->lease_s * (double)NS_PER_S),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    board->router = socket_new(board->context, ZMQ_ROUTER);
    socket_set_int(board->router, ZMQ_ROUTER_MANDATORY, 1);
    socket_set_int(board->router, ZMQ_ROUTER_HANDOVER, 1);
    if (zmq_bind(board->router, local_endpoint) != 0)
        error_set(error, EXIT_FAILED, "cannot listen on %s: %s", local_endpoint,
                  zmq_strerror(zmq_errno()));
    else if (!settings->listen ||
             doorman_open(&board->doorman, board->context, board->router, settings, error))
        board->running = true;
    if (!board->running) {
        switchboard_close(board);
        return NULL;
    }
    INVARIANT(pthread_create(&board->thread, NULL, run_thread, board) == 0);
    return board;
}

void switchboard_close(struct switchboard *board)
{
    if (!board)
        return;
    if (board->running) {
        pthread_mutex_lock(&board->lock);
        board->closing = true;
        pthread_mutex_unlock(&board->lock);
        eventfd_write(board->orders_fd, 1);
        pthread_join(board->thread, NULL);
    }
    for (struct call *call; (call = switchboard_take(board));)
        call_free(call);
    switchboard_retract(board);
    VEC_FREE(board->held);
    VEC_FREE(board->lines.all);
    socket_set_int(board->router, ZMQ_LINGER, CLOSING_LINGER_MS);
    zmq_close(board->router);
    doorman_close(&board->doorman);
    while (zmq_ctx_term(board->context) != 0 && errno == EINTR)
        continue;
    close(board->calls_fd);
    close(board->orders_fd);
    free(board);
}

const char *switchboard_tcp_endpoint(const struct switchboard *board)
{
    return board->doorman.endpoint;
}

int switchboard_fd(const struct switchboard *board)
{
    return board->calls_fd;
}

struct call *switchboard_take(struct switchboard *board)
{
    eventfd_t ignored;

    pthread_mutex_lock(&board->lock);

    struct call *call = board->first_call;

    if (call && !(board->first_call = call->next))
        eventfd_read(board->calls_fd, &ignored);
    pthread_mutex_unlock(&board->lock);
    return call;
}

void switchboard_send(struct switchboard *board, uint64_t line, const struct message *message)
{
    struct order order = {.kind = ORDER_SEND, .line = line, .type = message->type};

    message_encode(message, &order.bytes);
    VEC_PUSH(board->held, order);
}

void switchboard_break(struct switchboard *board, uint64_t line)
{
    VEC_PUSH(board->held, (struct order){.kind = ORDER_BREAK, .line = line});
}

void switchboard_forget(struct switchboard *board, uint64_t line)
{
    VEC_PUSH(board->held, (struct order){.kind = ORDER_FORGET, .line = line});
}

void switchboard_release(struct switchboard *board)
{
    if (!board->held.count)
        return;
    pthread_mutex_lock(&board->lock);
    VEC_FOREACH (order, board->held)
        VEC_PUSH(board->released, *order);
    pthread_mutex_unlock(&board->lock);
    board->held.count = 0;
    eventfd_write(board->orders_fd, 1);
}

void switchboard_retract(struct switchboard *board)
{
    VEC_FOREACH (order, board->held)
        buf_free(&order->bytes);
    board->held.count = 0;
}
