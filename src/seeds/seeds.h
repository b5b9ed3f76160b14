/* Seed lists and redirect maps, as people save them. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/vec.h"

/* One line of input. No field holds a password but `auth`. */
struct seed {
    uint32_t line;       /* from 1 in a file; 0 for an argument */
    struct str input;    /* valid UTF-8 */
    struct str url;      /* an href; absent if the line gives none */
    struct str problem;  /* why it gives none, or that it repeats a line; else absent */
    struct str expected; /* in a redirect map, the href that it should end at */
    struct str auth;     /* "USER:PASSWORD" from the URL, decoded; secret */
    bool scheme_guessed; /* `url` is https; try http if that does not connect */
};

/* All zeroes is an empty list. */
struct seed_list {
    VEC(struct seed) seeds;
    struct arena strings;
};

void seed_list_free(struct seed_list *list);
