/* When a host may be asked again: its token bucket, its Crawl-delay, our back-off and any pause
 * that it asked for. No I/O and no clock, so tests run it in virtual time. */
#pragma once

#include "base/clock.h"
#include "base/core.h"

struct pace_terms {
    double rate; /* tokens a second; 0 is unlimited */
    uint32_t burst;
    int64_t crawl_delay_ns;
};

/* The bucket is kept as of the last request, so it stays right when the rate changes. */
struct pace {
    struct pace_terms terms;
    int64_t last_request_ns;
    double spent; /* tokens missing from the bucket just after that request */
    int64_t backoff_ns;
    int64_t paused_until_ns;
};

/* A pace as durations, which mean the same on any machine's clock. */
struct pace_memory {
    int64_t idle_ns;
    double spent;
    int64_t backoff_ns;
    int64_t pause_ns;
};

/* The pace of a host that has never been asked. */
void pace_init(struct pace *pace, int64_t now_ns);

/* The first moment at which a request may be sent, if `promised` others go before it. NEVER means
 * that the answer depends on when those are sent. */
int64_t pace_ready_at(const struct pace *pace, uint32_t promised);

/* Spends a token, or returns false if it is too early. */
bool pace_take(struct pace *pace, int64_t now_ns);

/* The last request may have left as late as now: the process can stall after the gate. */
void pace_confirm_sent(struct pace *pace, int64_t now_ns);

/* For takeovers: the lost owner may have spent every token a moment ago. */
void pace_drain(struct pace *pace, uint32_t burst, int64_t now_ns);

void pace_pause(struct pace *pace, int64_t until_ns);

/* Requests a second that the pace allows in the long run; 0 is unlimited. */
double pace_limit(const struct pace *pace);

/* Time in transit is not counted, which errs on the polite side. */
struct pace_memory pace_remember(const struct pace *pace, int64_t now_ns);
void pace_recall(struct pace *pace, const struct pace_memory *memory, int64_t now_ns);
