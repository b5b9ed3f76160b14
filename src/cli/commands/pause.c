#include "cli/steer.h"

static int run(const struct arguments *arguments)
{
    return steer(arguments, json_pack("{ss}", "command", "pause"),
                 "paused; `ringcrawl unpause` goes on");
}

const struct command command_pause = {
    .name = "pause",
    .group = GROUP_STEER,
    .summary = "hold a running crawl's requests",
    .description = "It returns once no worker will send another request. Those in flight finish.",
    .flags = steer_flags,
    .run = run,
};
