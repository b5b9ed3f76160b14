#include "base/number.h"
#include "cli/steer.h"
#include "control/control.h"

static int run(const struct arguments *arguments)
{
    struct error error;
    uint64_t count;

    if (!number_parse_count(str_from(arguments->operands.items[0]), 0, CONTROL_MAX_WORKERS, &count,
                            &error)) {
        error_prefix(&error, "the number of workers");
        return error_report(&error);
    }
    return steer(arguments, json_pack("{ss sI}", "command", "scale", "workers", (json_int_t)count),
                 "%u local worker%s", (unsigned)count, count == 1 ? "" : "s");
}

const struct command command_scale = {
    .name = "scale",
    .group = GROUP_STEER,
    .operands = "N",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "set the number of a running crawl's local workers",
    .description =
        "It returns once the hosts have been handed over, and says how many moved. With no "
        "worker left the crawl waits.",
    .flags = steer_flags,
    .run = run,
};
