/* What `serve` and `crawl --serve` share. */
#pragma once

#include "cli/command.h"
#include "web/server.h"

/* Rows for a command's table of flags. */
#define FLAG_BIND \
    { \
        .name = "bind", .value = "ADDR:PORT", .fallback = "127.0.0.1:7878", \
        .help = "where the dashboard listens; any address but loopback needs a token" \
    }
#define FLAG_TOKEN \
    { \
        .name = "token", .value = "TOKEN", \
        .help = "the secret that the dashboard asks for; RINGCRAWL_TOKEN keeps it out of `ps`" \
    }
#define FLAG_ALLOW_HOST \
    { \
        .name = "allow-host", .value = "NAMES", \
        .help = "hostnames by which the dashboard may be reached, comma-separated" \
    }
#define FLAGS_DASHBOARD FLAG_BIND, FLAG_TOKEN, FLAG_ALLOW_HOST

/* Starts the dashboard as FLAGS_DASHBOARD say, and prints its address to stderr. `db_path` and
 * `folder` are those of struct web_options. End it with web_stop(). */
struct web_server *dashboard_start(const struct arguments *arguments, const char *db_path,
                                   const char *folder, struct error *error);
