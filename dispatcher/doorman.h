/* Opens the dispatcher's socket to TCP, and lets in only the workers whose keys are listed. */
#pragma once

#include "config/settings.h"
#include "wire/keys.h"

/* All zeroes is one that is not listening. */
struct doorman {
    void *requests; /* ZeroMQ's authentication requests, or NULL */
    char *endpoint; /* as bound */
    const char *allow_path;
    key_list allowed;
    int64_t complained_ns;
};

/* Binds `router` to settings->listen with CURVE. Endpoints that it has already stay as they are. */
bool doorman_open(struct doorman *doorman, void *context, void *router,
                  const struct settings *settings, struct error *error);
void doorman_close(struct doorman *doorman);

/* Answers one waiting request. */
void doorman_answer(struct doorman *doorman);
