#include "crash.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/core.h"

/* A signal handler can reach nothing but globals. */
static char marker[PATH_MAX];
static struct sigaction earlier_actions[NSIG];

static void on_crash_signal(int number, siginfo_t *info, UNUSED void *context)
{
    bool sent = info->si_code <= 0;

    if (sent && info->si_pid != getpid())
        kill(getpid(), SIGKILL);
    close(open(marker, O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
    /* A fault happens again on return, and then meets the earlier action. */
    sigaction(number, &earlier_actions[number], NULL);
    if (sent)
        raise(number);
}

bool crash_watch(const char *marker_path)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    const struct sigaction action = {.sa_sigaction = on_crash_signal, .sa_flags = SA_SIGINFO};

    snprintf(marker, sizeof marker, "%s", marker_path);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaction(signals[i], &action, &earlier_actions[signals[i]]);
    return unlink(marker) == 0;
}
