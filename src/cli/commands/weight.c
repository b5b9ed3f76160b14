#include "cli/steer.h"
#include "ring/ring.h"
#include "wire/message.h"

static int run(const struct arguments *arguments)
{
    const char *name = arguments->operands.items[0];
    struct error error;
    double weight;

    if (!worker_name_is_valid(str_from(name))) {
        error_set(&error, EXIT_USAGE, "no worker is named %s; `ringcrawl status` lists them", name);
        return error_report(&error);
    }
    if (!steer_number(arguments, "the weight", RING_MIN_WEIGHT, RING_MAX_WEIGHT, &weight, &error))
        return error_report(&error);
    return steer(arguments,
                 json_pack("{ss ss sf}", "command", "weight", "name", name, "weight", weight),
                 "%s has weight %g", name, weight);
}

const struct command command_weight = {
    .name = "weight",
    .group = GROUP_STEER,
    .operands = "NAME W",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "change a worker's share of the hosts",
    .description = "A worker of weight 2 gets twice as many hosts as one of weight 1.",
    .flags = steer_flags,
    .run = run,
};
