/* Tells a table from a plain list. It is not easy, because a URL may hold commas and semicolons. */
#pragma once

#include "base/str.h"

struct separator_guess {
    char separator; /* as in struct rows */
    char doubtful;  /* if not 0, the text might also be a table with this separator */
};

/* With `paths`, a bare path counts as a URL. */
struct separator_guess separator_guess(struct str text, bool paths);

/* The separator that Excel's first line "sep=;" declares, or 0. */
char separator_declared(struct str text);
