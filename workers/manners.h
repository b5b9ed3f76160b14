/* Whether a URL is requested at all, what an answer teaches about its host, and when to ask again.
 */
#pragma once

#include "request.h"
#include "transfer.h"

/* Concludes the task and returns true if robots.txt or the address rule forbids its request. */
bool manners_forbid(const struct request_policy *policy, struct task *task);

/* Whether the job's host is down, or asks for too long a wait; and concluding such a task. */
bool manners_must_give_up(const struct settings *settings, const struct job *job, int64_t now_ns);
void manners_give_up(struct task *task, int64_t now_ns);

bool manners_block_googlebot(const struct job *job);

/* Learns from a concluded transfer. True if the job is to be tried again, from `not_before_ns`. */
bool manners_review(const struct transfer *transfer, int64_t now_ns);
