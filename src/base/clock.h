#pragma once

#include <stdint.h>

#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define NEVER INT64_MAX

/* Monotonic, and it counts a suspend: a lease must not outlive a closed laptop lid. */
int64_t clock_now_ns(void);

/* Milliseconds since 1970, for the report. */
int64_t clock_wall_ms(void);

void clock_sleep_ms(int64_t duration_ms);

/* A time-out for poll() that ends at `deadline_ns`, never before. NEVER gives -1. */
int clock_timeout_ms(int64_t deadline_ns, int64_t now_ns);
