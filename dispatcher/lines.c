#include "lines.h"

#include "polite/lease.h"

static struct line *find(const struct lines *lines, uint64_t id)
{
    VEC_FOREACH (line, lines->all)
        if (line->id == id)
            return line;
    return NULL;
}

enum line_verdict lines_receive(struct lines *lines, uint64_t id, const struct message *message,
                                int64_t now_ns)
{
    struct line *line = find(lines, id);

    if (!line) {
        if (!message || message->type != MESSAGE_HELLO || message->sequence != 0)
            return LINE_RESET;
        VEC_PUSH(lines->all, (struct line){.id = id, .numbering.received = 1, .heard_ns = NEVER});
        return LINE_DELIVER;
    }
    line->broken |= !message || message->type == MESSAGE_HELLO || line->heard_ns == NEVER ||
                    !numbering_accept(&line->numbering, message);
    if (line->broken)
        return LINE_RESET;
    line->heard_ns = now_ns;
    return message->type == MESSAGE_PING ? LINE_PONG : LINE_DELIVER;
}

bool lines_stamp(struct lines *lines, uint64_t id, enum message_type type, struct buf *encoded,
                 int64_t now_ns)
{
    struct line *line = find(lines, id);

    if (line && type == MESSAGE_WELCOME)
        line->heard_ns = now_ns;
    if (!line || line->broken)
        return false;
    numbering_stamp(&line->numbering, encoded);
    return true;
}

void lines_break(struct lines *lines, uint64_t id)
{
    struct line *line = find(lines, id);

    if (line)
        line->broken = true;
}

void lines_forget(struct lines *lines, uint64_t id)
{
    struct line *line = find(lines, id);

    if (line)
        *line = lines->all.items[--lines->all.count];
}

static int64_t expiry_of(const struct lines *lines, const struct line *line)
{
    return line->heard_ns == NEVER ? NEVER : lease_surely_over_at(line->heard_ns, lines->lease_ns);
}

uint64_t lines_take_expired(struct lines *lines, int64_t now_ns)
{
    /* If this process stood still, as after Ctrl-Z, the silence was not the workers' fault. */
    bool stood_still = now_ns - lines->watched_ns > lines->lease_ns / 2;

    lines->watched_ns = now_ns;
    VEC_FOREACH (line, lines->all) {
        uint64_t id = line->id;

        if (stood_still && line->heard_ns != NEVER)
            line->heard_ns = now_ns;
        if (now_ns >= expiry_of(lines, line)) {
            lines_forget(lines, id);
            return id;
        }
    }
    return 0;
}

int64_t lines_next_expiry(const struct lines *lines)
{
    int64_t next_ns = NEVER;

    VEC_FOREACH (line, lines->all)
        next_ns = MIN(next_ns, expiry_of(lines, line));
    return next_ns;
}
