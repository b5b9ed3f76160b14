/* XML sitemaps of a site's indexable pages. */
#pragma once

#include "store/db.h"

/* The limits of sitemaps.org. */
#define SITEMAP_FILE_MAX_URLS 50000
#define SITEMAP_FILE_MAX_BYTES (50 * MIB)
#define SITEMAP_FILE_MAX_URL_BYTES 2047

struct sitemap_request {
    const char *site;     /* may be NULL if the audit has only one */
    const char *url;      /* a regular expression that pages must match, or NULL */
    const char *path;     /* NULL is stdout, which takes only one file */
    const char *base_url; /* where an index says that its parts are; NULL is the site's root */
    uint64_t max_urls;    /* in one file */
};

struct sitemap_outcome {
    int64_t urls, parts, too_long;
};

/* If the pages need several files, `path` is their index and NAME-1.xml and so on lie beside it. */
bool sitemap_files_write(struct db *db, const struct sitemap_request *request,
                         struct sitemap_outcome *outcome, struct error *error);
