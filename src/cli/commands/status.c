#include "cli/steer.h"
#include "control/control.h"

static int run(const struct arguments *arguments)
{
    bool detail = argument_given(arguments, "hosts");
    struct error error;
    json_t *status =
        control_request(argument_text(arguments, "db"),
                        json_pack("{ss sb}", "command", "status", "detail", detail), &error);

    if (!status)
        return error_report(&error);
    if (!detail)
        json_object_del(status, "hosts");
    steer_print_json(status);
    return EXIT_DONE;
}

static const struct flag flags[] = {
    FLAG_DB,
    {.name = "hosts", .help = "also list the busiest hosts, with their owners and rates"},
    {.name = "format", .value = "json", .fallback = "json", .help = "the answer is always JSON"},
    {0},
};

const struct command command_status = {
    .name = "status",
    .group = GROUP_STEER,
    .summary = "show a crawl's state, progress and workers, as JSON",
    .description = "The state is running, paused, analyzing, stopped or finished. A crawl that was "
                   "killed is stopped.",
    .flags = flags,
    .run = run,
};
