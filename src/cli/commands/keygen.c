#include <stdio.h>

#include "cli/command.h"
#include "wire/keys.h"

static int run(const struct arguments *arguments)
{
    const char *name = arguments->operands.count ? arguments->operands.items[0] : "ringcrawl";
    struct error error;

    if (!keys_generate(name, &error))
        return error_report(&error);
    printf("%s.key is the secret key; %s.pub is for the other side\n", name, name);
    return EXIT_DONE;
}

static const struct flag flags[] = {{0}};

const struct command command_keygen = {
    .name = "keygen",
    .group = GROUP_TOOLS,
    .operands = "[NAME]",
    .max_operands = 1,
    .summary = "make NAME.key and NAME.pub, for workers on TCP",
    .description =
        "Make one pair for the dispatcher and one or more for the workers.\n\n"
        "  ringcrawl keygen dispatcher && ringcrawl keygen worker\n"
        "  ringcrawl crawl URL --listen tcp://0.0.0.0:7870 --key dispatcher.key --allow-keys "
        "worker.pub\n"
        "  ringcrawl worker --connect tcp://HOST:7870 --key worker.key --server-key dispatcher.pub",
    .flags = flags,
    .run = run,
};
