/* The process `ringcrawl worker`: it owns some hosts, fetches their URLs and audits them. */
#pragma once

#include "base/error.h"

struct worker_options {
    const char *endpoint;
    const char *name;
    double weight;
    const char *outbox_path;
    const char *key_file, *server_key_file; /* for TCP; else NULL */
    const char *health_file;                /* touched every second; or NULL */
    bool stay;                              /* wait for the next crawl when this one ends */
    uint64_t local_token;                   /* from the dispatcher that started it; else 0 */
};

/* Returns once the crawl has ended, or once SIGTERM or SIGINT has made it hand its hosts over. */
bool worker_run(const struct worker_options *options, struct error *error);
