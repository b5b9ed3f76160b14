#include "base/clock.h"

#include <time.h>

#include "base/core.h"

static int64_t read_ns(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

int64_t clock_now_ns(void)
{
    return read_ns(CLOCK_BOOTTIME);
}

int64_t clock_wall_ms(void)
{
    return read_ns(CLOCK_REALTIME) / NS_PER_MS;
}

void clock_sleep_ms(int64_t duration_ms)
{
    struct timespec duration = {duration_ms / 1000, duration_ms % 1000 * NS_PER_MS};

    nanosleep(&duration, NULL);
}

int clock_timeout_ms(int64_t deadline_ns, int64_t now_ns)
{
    if (deadline_ns == NEVER)
        return -1;
    if (deadline_ns <= now_ns)
        return 0;
    return (int)MIN((deadline_ns - now_ns + NS_PER_MS - 1) / NS_PER_MS, INT32_MAX);
}
