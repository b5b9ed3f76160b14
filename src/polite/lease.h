/* The two ends of a worker's lease. The worker counts from when it sent a ping and the dispatcher
 * from when it received one, so the worker's end runs out first whatever the delays. */
#pragma once

#include "polite/pace.h"

#define LEASE_PINGS 5 /* in one lease */

/* The worker's end. All zeroes is a lease that is not held. */
struct lease {
    int64_t length_ns;
    int64_t held_until_ns;
};

static inline void lease_on_pong(struct lease *lease, int64_t ping_sent_ns)
{
    lease->held_until_ns = MAX(lease->held_until_ns, ping_sent_ns + lease->length_ns);
}

static inline bool lease_is_held(const struct lease *lease, int64_t now_ns)
{
    return now_ns < lease->held_until_ns;
}

/* What every request passes just before it is sent. */
static inline bool gate_pass(const struct lease *lease, struct pace *pace, int64_t now_ns)
{
    return lease_is_held(lease, now_ns) && pace_take(pace, now_ns);
}

/* The dispatcher's end: when a worker last heard at `heard_ns` has surely stopped. The margin
 * covers clocks that run apart and a request on its way. */
static inline int64_t lease_surely_over_at(int64_t heard_ns, int64_t length_ns)
{
    return heard_ns + length_ns + MAX(length_ns / 10, 100 * NS_PER_MS);
}
