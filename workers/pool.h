/* Audits responses on a few threads, so that one big site uses several cores and a slow page does
 * not hold up pings. A thread starts when there is work and all the others are busy. */
#pragma once

#include "config/settings.h"
#include "job.h"

struct pool;

/* Borrows the settings and the sites. */
struct pool *pool_new(const struct settings *settings, const struct sites *sites, uint64_t seed);

/* Every task must have been collected. */
void pool_free(struct pool *pool);

/* Signals, edge-triggered, that there are tasks to collect. */
int pool_fd(const struct pool *pool);

/* Takes a concluded task. Threads see it at the next pool_release(). */
void pool_add(struct pool *pool, struct task *task);
void pool_release(struct pool *pool);

/* A list of tasks whose `packed` is filled in. With `wait`, all that were added. */
struct task *pool_collect(struct pool *pool, bool wait);

/* Whether so much awaits its audit that fetching should pause. */
bool pool_is_full(const struct pool *pool);
