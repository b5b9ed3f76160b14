/* Ways to give hosts to workers. The two rings are the crawler's own code; the others are here to
 * be compared with them. */
#pragma once

#include "simulate/hosts.h"
#include "simulate/timeline.h"

enum placement_kind {
    PLACEMENT_MODULO,
    PLACEMENT_RING,
    PLACEMENT_BOUNDED,
    PLACEMENT_RENDEZVOUS,
    PLACEMENT_JUMP,
    PLACEMENT_MAGLEV,
    PLACEMENT_KIND_COUNT,
};

struct placement {
    enum placement_kind kind;
    size_t points_per_weight; /* of both rings */
    double load_factor;       /* of the bounded one */
};

const char *placement_name(enum placement_kind kind);

/* Sets the owner of each host. Returns the nanoseconds that the look-ups took, which leaves out
 * hashing the names and building a table. */
int64_t placement_assign(const struct placement *placement, const struct stage *stage,
                         const struct host_list *list, worker_id *owners);
