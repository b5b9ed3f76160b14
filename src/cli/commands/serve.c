#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "cli/dashboard.h"
#include "store/store.h"

static const struct flag flags[] = {
    FLAG_DB,
    {.name = "dir",
     .value = "FOLDER",
     .help = "where audits are listed and started; by default the folder of --db"},
    {.name = "crawl-config",
     .value = "FILE",
     .help = "the --config of the audits that are started from the dashboard"},
    FLAGS_DASHBOARD,
    {0},
};

/* Without --db the dashboard can start empty, but an audit that is named must be one. */
static bool choose_audit(const struct arguments *arguments, const char **path, struct error *error)
{
    *path = argument_text(arguments, "db");
    if (!argument_given(arguments, "db")) {
        if (argument_given(arguments, "dir") || access(*path, F_OK) != 0)
            *path = NULL;
        return true;
    }

    struct db *db = store_open_reader(*path, error);
    bool readable = db != NULL;

    db_close(db);
    return readable;
}

static bool check_crawl_config(const char *path, struct error *error)
{
    return !path || access(path, R_OK) == 0 ||
           ERROR_USAGE(error, "--crawl-config: cannot read %s: %s", path, strerror(errno));
}

static int run(const struct arguments *arguments)
{
    struct error error;
    const char *db_path;
    sigset_t ending;
    int received;

    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    sigprocmask(SIG_BLOCK, &ending, NULL);
    if (!choose_audit(arguments, &db_path, &error) ||
        !check_crawl_config(argument_text(arguments, "crawl-config"), &error))
        return error_report(&error);

    struct web_server *server =
        dashboard_start(arguments, db_path, argument_text(arguments, "dir"), &error);

    if (!server)
        return error_report(&error);
    sigwait(&ending, &received);
    sigprocmask(SIG_UNBLOCK, &ending, NULL); /* a second signal ends it at once */
    web_stop(server);
    return EXIT_DONE;
}

const struct command command_serve = {
    .name = "serve",
    .group = GROUP_READ,
    .summary = "open the dashboard: explore audits, start them and steer them",
    .description = "Serves the dashboard and its JSON API until Ctrl-C. That also interrupts the "
                   "audits that it started, which can be resumed.\n\n"
                   "  ringcrawl serve\n"
                   "  ringcrawl serve --dir audits --bind 127.0.0.1:8080",
    .flags = flags,
    .run = run,
};
