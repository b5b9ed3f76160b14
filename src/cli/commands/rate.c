#include "cli/steer.h"
#include "control/control.h"
#include "url/url.h"

/* A hostname in any spelling, or a URL. The caller frees the result. */
static char *read_hostname(const char *given, struct error *error)
{
    char *text = mem_printf("%s%s", strstr(given, "://") ? "" : "http://", given);
    struct buf storage = {0};
    struct url url;
    bool valid = url_parse(str_from(text), NULL, &storage, &url) == URL_OK;
    char *hostname = valid ? str_dup(url_hostname(&url)) : NULL;

    if (!valid)
        error_set(error, EXIT_USAGE, "%s is not a hostname", given);
    buf_free(&storage);
    free(text);
    return hostname;
}

static int run(const struct arguments *arguments)
{
    struct error error;
    char *host = NULL;
    double rate;

    if (!steer_number(arguments, "the rate", 0, CONTROL_MAX_RATE, &rate, &error) ||
        (arguments->operands.count == 2 &&
         !(host = read_hostname(arguments->operands.items[0], &error))))
        return error_report(&error);

    char *limit = rate > 0 ? mem_printf("up to %g requests/s", rate) : mem_strdup("no rate limit");
    int exit_code =
        steer(arguments, json_pack("{ss sf ss*}", "command", "rate", "rate", rate, "host", host),
              "%s for %s", limit, host ? host : "each host");

    free(limit);
    free(host);
    return exit_code;
}

const struct command command_rate = {
    .name = "rate",
    .group = GROUP_STEER,
    .operands = "[HOST] R",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "change the rate of one host, or --rate, in a running crawl",
    .description =
        "0 is unlimited. A host with a rate of its own keeps it when --rate changes. The "
        "change outlasts `resume`.",
    .flags = steer_flags,
    .run = run,
};
