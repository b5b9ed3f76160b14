/* What `crawl` and `resume` share. */
#pragma once

#include "cli/dashboard.h"
#include "dispatcher/dispatcher.h"

#define FLAGS_OF_A_RUN \
    FLAG_DB, \
        {.name = "format", .value = "table|json", .fallback = "table", .help = "of the summary"}, \
        {.name = "serve", .help = "run the dashboard during the crawl"}, FLAGS_DASHBOARD

/* These take the lock, and return the exit code. */
int crawling_run(const struct arguments *arguments, const struct crawl_start *start);
int crawling_resume(const struct arguments *arguments, int lock);
