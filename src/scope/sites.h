/* The seeded sites, and so which URLs are internal. A site is a hostname and port, over http and
 * https, with its www twin. Threads may share a set once it is built. */
#pragma once

#include "base/idmap.h"
#include "base/vec.h"
#include "url/url.h"

struct site {
    char *name;
    bool https_only; /* no seed of it is http, so credentials must not go there */
    bool elsewhere;  /* another shard crawls it */
};

struct sites {
    VEC(struct site) all; /* the site with id N is at N - 1 */
    struct idmap by_name;
    bool subdomains; /* a site takes in the hosts below it */
};

/* Appends the name that the URL's site would have: the hostname without "www.", and ":port" unless
 * that is the default. */
void site_name_of(const struct url *url, struct buf *out);

struct str hostname_without_www(struct str hostname);

/* Returns the site's id, which is new unless the name is known. */
uint32_t sites_add(struct sites *sites, struct str name);

/* The id of the URL's site, or 0 if it is external. */
uint32_t sites_find(const struct sites *sites, const struct url *url);

static inline struct site *sites_get(const struct sites *sites, uint32_t id)
{
    INVARIANT(id >= 1 && id <= sites->all.count);
    return &sites->all.items[id - 1];
}

void sites_free(struct sites *sites);
