/* Moves a session's jobs along: from a host's queues through a transfer and the audit into a
 * batch. */
#pragma once

#include "session.h"

/* Takes the job. */
void schedule_add(struct session *session, struct job *job);

/* Something has changed that may let the host start a transfer, or be released. */
void schedule_look_at(struct session *session, struct host *host);
void schedule_on_sent(void *session, struct host *host);

/* Puts a list of audited tasks into the batch. */
void schedule_deliver(struct session *session, struct task *tasks, int64_t now_ns);

/* Does all that can be done now, and returns when there will be more without an event. */
int64_t schedule_run(struct session *session);
