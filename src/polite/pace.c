#include "polite/pace.h"

#include <math.h>

/* Longer than any wait, and far from overflow. */
#define LONG_AGO_NS (NS_PER_S * 86400 * 3650)

static int64_t gap_ns(const struct pace *pace)
{
    return MAX(pace->terms.crawl_delay_ns, pace->backoff_ns);
}

static double interval_ns(const struct pace *pace)
{
    return pace->terms.rate > 0 ? (double)NS_PER_S / pace->terms.rate : 0;
}

void pace_init(struct pace *pace, int64_t now_ns)
{
    *pace = (struct pace){
        .terms.burst = 1,
        .last_request_ns = now_ns - LONG_AGO_NS,
        .paused_until_ns = now_ns,
    };
}

int64_t pace_ready_at(const struct pace *pace, uint32_t promised)
{
    if (promised && (gap_ns(pace) > 0 || (pace->terms.rate > 0 && promised >= pace->terms.burst)))
        return NEVER;

    double short_by = MAX(pace->spent + promised + 1 - pace->terms.burst, 0);
    int64_t refill_ns = (int64_t)MIN(ceil(short_by * interval_ns(pace)), (double)LONG_AGO_NS);

    return MAX(pace->last_request_ns + MAX(refill_ns, gap_ns(pace)), pace->paused_until_ns);
}

bool pace_take(struct pace *pace, int64_t now_ns)
{
    if (now_ns < pace_ready_at(pace, 0))
        return false;

    double idle_ns = (double)(now_ns - pace->last_request_ns);
    double earned = pace->terms.rate > 0 ? idle_ns / interval_ns(pace) : pace->spent;

    pace->spent = MAX(pace->spent - earned, 0) + 1;
    pace->last_request_ns = now_ns;
    return true;
}

void pace_confirm_sent(struct pace *pace, int64_t now_ns)
{
    pace->last_request_ns = MAX(pace->last_request_ns, now_ns);
}

void pace_drain(struct pace *pace, uint32_t burst, int64_t now_ns)
{
    pace->spent = burst;
    pace->last_request_ns = now_ns;
}

void pace_pause(struct pace *pace, int64_t until_ns)
{
    pace->paused_until_ns = MAX(pace->paused_until_ns, until_ns);
}

double pace_limit(const struct pace *pace)
{
    if ((double)gap_ns(pace) > interval_ns(pace))
        return (double)NS_PER_S / (double)gap_ns(pace);
    return pace->terms.rate;
}

struct pace_memory pace_remember(const struct pace *pace, int64_t now_ns)
{
    return (struct pace_memory){
        .idle_ns = MAX(now_ns - pace->last_request_ns, 0),
        .spent = pace->spent,
        .backoff_ns = pace->backoff_ns,
        .pause_ns = MAX(pace->paused_until_ns - now_ns, 0),
    };
}

void pace_recall(struct pace *pace, const struct pace_memory *memory, int64_t now_ns)
{
    pace->last_request_ns = now_ns - MIN(memory->idle_ns, LONG_AGO_NS);
    pace->spent = memory->spent;
    pace->backoff_ns = MIN(memory->backoff_ns, LONG_AGO_NS);
    pace->paused_until_ns = now_ns + MIN(memory->pause_ns, LONG_AGO_NS);
}
