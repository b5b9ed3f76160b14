#include "cli/crawling.h"
#include "store/store.h"

static int run(const struct arguments *arguments)
{
    struct error error;
    int lock = store_lock(argument_text(arguments, "db"), false, &error);

    return lock < 0 ? error_report(&error) : crawling_resume(arguments, lock);
}

static const struct flag flags[] = {FLAGS_OF_A_RUN, {0}};

const struct command command_resume = {
    .name = "resume",
    .group = GROUP_CRAWL,
    .operands = "[URL...]",
    .max_operands = SIZE_MAX,
    .summary = "go on with a stopped or killed crawl",
    .description = "The crawl keeps its stored settings. Secrets are never stored, so give them "
                   "again; a URL operand serves only for its user:password@. Workers, rates and "
                   "the time limit may be changed.",
    .flags = flags,
    .takes_settings = true,
    .run = run,
};
