/* Slows a host's pace while the host struggles, and speeds it up again as it recovers. */
#pragma once

#include "polite/pace.h"

enum host_answer {
    ANSWER_HEALTHY,
    ANSWER_ERROR,   /* a server error, or no response */
    ANSWER_REFUSAL, /* 429 or 503 */
};

/* All zeroes is a host of which nothing is known. */
struct backoff {
    int64_t usual_ttfb_ns;
    int64_t slowed_at_ns;
    int64_t refusing_since_ns; /* 0 unless its latest answers were all refusals */
    uint32_t troubles;         /* errors and slow answers in a row */
};

/* Learns from the answer to a request sent at `sent_ns`. True if the pace was slowed. */
bool backoff_observe(struct backoff *backoff, struct pace *pace, enum host_answer answer,
                     int64_t sent_ns, int64_t now_ns);

/* Whether going on with the host would mean waiting, or having waited, over `max_wait_ns`. */
bool backoff_exceeds(const struct backoff *backoff, const struct pace *pace, int64_t max_wait_ns,
                     int64_t now_ns);
