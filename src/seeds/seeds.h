/* Seed lists and redirect maps, as people save them. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/idmap.h"
#include "base/vec.h"
#include "url/url.h"

#define SEEDS_MAX_BYTES (1024 * MIB)
#define SEEDS_MAX_LINES 20000000

/* One line of input. No field holds a password but `auth`. */
struct seed {
    uint32_t line;       /* from 1 in a file; 0 for an argument */
    bool scheme_guessed; /* `url` is https; try http if that does not connect */
    bool bad;            /* it was meant to give a URL, unlike a comment or a blank line */
    struct str input;    /* valid UTF-8; in a table, the URL's cell */
    struct str url;      /* an href; absent if the line gives none */
    struct str problem;  /* why it gives none, or that it repeats a line; else absent */
    struct str expected; /* in a redirect map, the href that it should end at */
    struct str auth;     /* "USER:PASSWORD" from the URL, decoded; secret */
};

/* All zeroes is an empty list. */
struct seed_list {
    VEC(struct seed) seeds;
    VEC(struct str) sitemaps; /* hrefs of sitemaps, whose sites are the seeds */
    struct str doubt;         /* a guess at the last file's form that the user should know of */
    struct arena strings;
    struct idmap by_url; /* private */
    struct buf scratch;  /* private */
};

/* How to read a file. All zeroes is a seed list whose column is to be found. */
struct seed_format {
    bool redirect_map;
    const char *column;     /* the value of --seeds-column, or NULL */
    const struct url *base; /* for bare paths, or NULL */
};

void seed_list_add_argument(struct seed_list *list, const char *text);

/* Adds the home page of an href's site, as an argument. */
void seed_list_add_site_of(struct seed_list *list, struct str href);

/* Adds a seed for each line of a file's bytes, or for each entry if it is a sitemap. A bad line
 * stops nothing; a file whose form cannot be told is refused. */
bool seed_list_add_file(struct seed_list *list, struct str bytes, const struct seed_format *format,
                        struct error *error);

/* Moves the seeds that are named like sitemaps to `sitemaps`, and seeds their sites instead. */
void seed_list_find_sitemaps(struct seed_list *list);

void seed_list_free(struct seed_list *list);
