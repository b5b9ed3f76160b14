/* "Did you mean ...?": offer each valid word, then ask for the closest. */
#pragma once

#include "base/error.h"
#include "base/str.h"

struct suggestion {
    struct str typed;
    const char *best; /* borrowed; NULL while no word is close enough */
    size_t distance;
    char hint[128];
};

static inline struct suggestion suggest_for(struct str typed)
{
    return (struct suggestion){.typed = typed};
}

void suggest_offer(struct suggestion *suggestion, const char *word);

/* "; did you mean PREFIXWORD?" to end a message with, or "" if no word was close. */
const char *suggest_hint(struct suggestion *suggestion, const char *prefix);

/* Finds a word, in any letter case, among choices such as "csv|json". */
bool suggest_choose(struct str typed, const char *choices, size_t *index, struct error *error);
