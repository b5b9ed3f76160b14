#include "cli/steer.h"

static int run(const struct arguments *arguments)
{
    return steer(arguments, json_pack("{ss}", "command", "stop"),
                 "stopped; `ringcrawl resume` goes on");
}

const struct command command_stop = {
    .name = "stop",
    .group = GROUP_STEER,
    .summary = "end a running crawl so that it can be resumed",
    .description = "The crawl prints its partial audit and exits 0. This returns once it has.",
    .flags = steer_flags,
    .run = run,
};
