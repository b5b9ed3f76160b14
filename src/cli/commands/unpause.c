#include "cli/steer.h"

static int run(const struct arguments *arguments)
{
    return steer(arguments, json_pack("{ss}", "command", "unpause"), "running");
}

const struct command command_unpause = {
    .name = "unpause",
    .group = GROUP_STEER,
    .summary = "let a paused crawl go on",
    .description = "It returns once every worker has heard.",
    .flags = steer_flags,
    .run = run,
};
